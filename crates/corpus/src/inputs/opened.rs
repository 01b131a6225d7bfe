//! Inputs that were opened ahead of their turn, and cannot simply be opened again.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use cepstra_io::Source;

pub struct Opened<T>(Arc<Mutex<HashMap<Source, T>>>);

impl<T> Opened<T> {
    pub fn put(&self, source: Source, reader: T) {
        self.readers().insert(source, reader);
    }

    pub fn holds(&self, source: &Source) -> bool {
        self.readers().contains_key(source)
    }

    pub fn take(&self, source: &Source) -> Option<T> {
        Some(self.readers()).filter(|all| !all.is_empty())?.remove(source)
    }

    fn readers(&self) -> MutexGuard<'_, HashMap<Source, T>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl<T> Default for Opened<T> {
    fn default() -> Self {
        Self(Arc::default())
    }
}

impl<T> Clone for Opened<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}
