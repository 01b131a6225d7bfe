//! A job on its own threads. The caller's thread passes on what it tells, and hears Ctrl-C.

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

use cepstra_corpus::{Message, Options, Pass, Progress, Severity};
use cepstra_features::engine::check;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::config::{self, Config, Join};
use crate::errors::{Raise, as_keywords};
use crate::keywords::Keywords;

/// The numbers done and done before, the seconds, the frames, the values in a frame, and the output.
type Totals = (usize, usize, f64, u64, usize, Option<PathBuf>);

#[derive(Default)]
struct Mailbox {
    news: Mutex<News>,
    ended: Condvar,
    should_stop: AtomicBool,
}

#[derive(Default)]
struct News {
    messages: Vec<Message>,
    /// The pass, and how many of how many utterances it has done.
    count: Option<(&'static str, usize, Option<usize>)>,
    has_ended: bool,
}

impl Mailbox {
    fn news(&self) -> MutexGuard<'_, News> {
        self.news.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Waits for the job's end, but no longer than this, and takes what has come.
    fn collect(&self, longest: Duration) -> News {
        let waited = self.ended.wait_timeout_while(self.news(), longest, |news| !news.has_ended);
        let mut news = waited.unwrap_or_else(PoisonError::into_inner).0;
        News { messages: std::mem::take(&mut news.messages), ..*news }
    }
}

impl Progress for Mailbox {
    fn start(&self, pass: Pass, utterances: Option<usize>) {
        self.news().count = Some((pass.name(), 0, utterances));
    }

    fn advance(&self) {
        self.news().count.iter_mut().for_each(|count| count.1 += 1);
    }

    fn tell(&self, message: &Message) {
        self.news().messages.push(message.clone());
    }

    fn should_stop(&self) -> bool {
        self.should_stop.load(Ordering::Relaxed)
    }
}

/// Tells of the job's end, even if that is a panic.
struct Ending(Arc<Mailbox>);

impl Drop for Ending {
    fn drop(&mut self) {
        self.0.news().has_ended = true;
        self.0.ended.notify_all();
    }
}

#[pyfunction]
pub fn extract_files(
    keywords: &Bound<PyDict>,
    tell: &Bound<PyAny>,
    progress: Option<&Bound<PyAny>>,
) -> PyResult<Totals> {
    let options = options(&Keywords(keywords))?;
    let job = move |listener: &dyn Progress| cepstra_corpus::extract(&options, listener);
    let summary = supervise(job, tell, progress)?.raise()?;
    Ok((
        summary.done,
        summary.done_before,
        summary.seconds,
        summary.frames,
        summary.values_per_frame,
        summary.output,
    ))
}

fn options(keywords: &Keywords) -> PyResult<Options> {
    let mut options: Options = keywords.options()?;
    options.inputs = keywords.get("inputs")?;
    options.output = Some(keywords.get("output")?);
    let changes: Vec<_> = keywords.get("changes")?;
    let (file, statistics) = (keywords.get("config")?, keywords.get("cmvn_stats")?);
    let mut front_end =
        config::front_end_options(keywords.get("preset")?, file, &changes, statistics)?;
    options.front_end = match keywords.get::<Option<Py<Config>>>("made")? {
        Some(made) => made.get().own.clone().into(),
        None => front_end.start().raise()?,
    };
    let joins: Vec<Join> = keywords.get("join")?;
    let loaded = &mut options.front_end;
    loaded.notes.extend(config::join(&mut loaded.config, &joins)?);
    front_end.change(&mut loaded.config).raise()?;
    let named = |join| if let Join::Named(name) = join { Some(name) } else { None };
    front_end.join.extend(joins.into_iter().filter_map(named));
    options.front_end_files = front_end.files();
    Ok(options)
}

/// Runs `job` on a thread of its own, and stops it if a callback or a signal raises an exception.
pub fn supervise<T: Send + 'static>(
    job: impl FnOnce(&dyn Progress) -> T + Send + 'static,
    tell: &Bound<PyAny>,
    progress: Option<&Bound<PyAny>>,
) -> PyResult<T> {
    /// A job that waits for a pipe or a command cannot stop, and is left to end by itself.
    const TIME_TO_STOP: Duration = Duration::from_secs(3);
    let py = tell.py();
    check::headroom("the job's threads", 0, 1).raise()?;
    let mailbox = Arc::new(Mailbox::default());
    let ending = Ending(Arc::clone(&mailbox));
    let job = thread::Builder::new().spawn(move || job(&*ending.0))?;
    if let Err(error) = listen(&mailbox, tell, progress) {
        mailbox.should_stop.store(true, Ordering::Relaxed);
        py.detach(|| mailbox.collect(TIME_TO_STOP));
        return Err(error);
    }
    job.join().map_err(|_| PyRuntimeError::new_err("cepstra failed, which is a bug"))
}

fn listen(mailbox: &Mailbox, tell: &Bound<PyAny>, progress: Option<&Bound<PyAny>>) -> PyResult<()> {
    let py = tell.py();
    let mut shown = None;
    loop {
        let news = py.detach(|| mailbox.collect(Duration::from_millis(50)));
        py.check_signals()?;
        for message in news.messages {
            let level = match message.severity {
                Severity::Note => "note",
                Severity::Warning => "warning",
                _ => "failure",
            };
            tell.call1((level, as_keywords(&message), message.key))?;
        }
        if let (Some(progress), Some(count)) = (progress, news.count)
            && shown.replace(count) != Some(count)
        {
            progress.call1(count)?;
        }
        if news.has_ended {
            return Ok(());
        }
    }
}
