/* Bad input must give a status and a message, and leave everything working. The argument is the
 * version that the library should have. */

#include "support.h"

#include <math.h>
#include <pthread.h>

#define FAILED(status, words)                                                                      \
    REQUIRE(cepstra_last_status() == CEPSTRA_STATUS_##status && strstr(cepstra_last_error(), words))
#define FAILS(call, status, words)                                                                 \
    do {                                                                                           \
        REQUIRE((call) == CEPSTRA_STATUS_##status);                                                \
        FAILED(status, words);                                                                     \
    } while (0)

/* One second at 16 kHz has 1 + (16000 - 400) / 160 frames of 25 ms, every 10 ms. */
enum { RATE = 16000, FRAMES = 98, VALUES = FRAMES * 13 };

static float samples[RATE], good[VALUES], out[VALUES];

static void refuses_config(const char *text, uint32_t rate, const char *words) {
    current_case = words;
    REQUIRE(!cepstra_extractor_new(text, rate));
    FAILED(BAD_CONFIG, words);
    current_case = "";
}

static void bad_configs(void) {
    REQUIRE(!cepstra_extractor_new(NULL, RATE));
    FAILED(BAD_ARGUMENT, "`preset_or_toml` is NULL");
    REQUIRE(!cepstra_extractor_new("mf\xff", RATE));
    FAILED(BAD_ARGUMENT, "not UTF-8, at byte 2");
    refuses_config("", RATE, "give a preset's name");
    refuses_config("mfc", RATE, "the nearest is `mfcc`");
    refuses_config("mine.toml", RATE, "pass its text");
    refuses_config("bank.cuont = 3", RATE, "bank.count");
    refuses_config("preset = \"\\u0000\"", RATE, "unknown preset `\\0`");
    refuses_config("--dither=0", RATE, "name a preset");
    refuses_config("signal.sample_rate = 8000\nextract.resample = 16000", RATE, "disagree");
    refuses_config("mfcc", 0, "sample rate = 0");
    refuses_config("whisper-80", UINT32_MAX, "sample rate = 4294967295");
}

static char *repeated(const char *text, size_t times) {
    char *all = allocate(strlen(text) * times + 1);
    for (size_t i = 0; i < times; i++) {
        strcpy(all + i * strlen(text), text);
    }
    return all;
}

static void large_configs(void) {
    refuses_config("bank.count = 4000000000", RATE, "bank.count");
    refuses_config("frame.length = \"100000s\"", RATE, "frame.length");
    refuses_config("splice = { before = 90000, after = 90000 }", RATE, "is not allowed");
    char *text = repeated("[[join]]\n", 100);
    refuses_config(text, RATE, "joins");
    free(text);
    text = repeated("# a comment that goes on and on\n", 600000);
    refuses_config(text, RATE, "19200000 bytes");
    free(text);
    text = repeated("[[join]]\n", 1000000);
    refuses_config(text, RATE, "1000000 tables");
    free(text);
    text = repeated("a = {", 5000);
    refuses_config(text, RATE, "recurs");
    free(text);
    /* Each of these is allowed, and takes over 30 MB. */
    text = repeated("[[join]]\noutput = 'log-bands'\nbank.count = 80\n"
                    "normalise = { moments = 'mean', scope = 'sliding', before = 100000 }\n", 64);
    refuses_config(text, RATE, "more than 1 GiB");
    free(text);
}

static void null_objects(void) {
    size_t frames = 7;
    FAILS(cepstra_extract(NULL, samples, RATE, out, VALUES), BAD_ARGUMENT, "`extractor` is NULL");
    FAILS(cepstra_stream_push(NULL, samples, 1), BAD_ARGUMENT, "`stream` is NULL");
    FAILS(cepstra_extract_i16(NULL, NULL, 0, NULL, 0), BAD_ARGUMENT, "`extractor` is NULL");
    FAILS(cepstra_stream_push_i16(NULL, NULL, 0), BAD_ARGUMENT, "`stream` is NULL");
    FAILS(cepstra_stream_finish(NULL), BAD_ARGUMENT, "`stream` is NULL");
    FAILS(cepstra_stream_reset(NULL), BAD_ARGUMENT, "`stream` is NULL");
    FAILS(cepstra_stream_read(NULL, out, VALUES, &frames), BAD_ARGUMENT, "`stream` is NULL");
    REQUIRE(frames == 0 && cepstra_stream_frames_ready(NULL) == 0);
    REQUIRE(!cepstra_stream_new(NULL, RATE) && !cepstra_buffered_stream_new(NULL, RATE));
    FAILED(BAD_ARGUMENT, "`extractor` is NULL");
    REQUIRE(!cepstra_extractor_new("mfc", RATE) && cepstra_stream_frames_ready(NULL) == 0);
    REQUIRE(cepstra_values_per_frame(NULL) == 0 && cepstra_frame_count(NULL, RATE) == 0);
    REQUIRE(isnan(cepstra_frame_time(NULL, 0)) && !*cepstra_notes(NULL));
    FAILED(BAD_CONFIG, "unknown preset");
    cepstra_extractor_free(NULL);
    cepstra_stream_free(NULL);
}

static void bad_clips(CepstraExtractor *mfcc) {
    const float *misaligned = (const float *)((uintptr_t)samples + 1);
    FAILS(cepstra_extract(mfcc, NULL, RATE, out, VALUES), BAD_ARGUMENT, "`samples` is NULL");
    FAILS(cepstra_extract(mfcc, samples, RATE, NULL, VALUES), BAD_ARGUMENT, "`out` is NULL");
    FAILS(cepstra_extract(mfcc, misaligned, 1000, out, VALUES), BAD_ARGUMENT, "not aligned");
    FAILS(cepstra_extract(mfcc, samples, (size_t)-1, out, VALUES), BAD_ARGUMENT, "negative");
    FAILS(cepstra_extract(mfcc, samples, RATE, samples + 8, VALUES), BAD_ARGUMENT, "overlaps");
    out[0] = 7;
    FAILS(cepstra_extract(mfcc, samples, RATE, out, VALUES - 1), SHORT_BUFFER, "need 1274");
    REQUIRE(out[0] == 7);
    SUCCEEDS(cepstra_extract(mfcc, NULL, 0, NULL, 0));
    SUCCEEDS(cepstra_extract(mfcc, samples, 399, NULL, 0));

    const float kept = samples[9000];
    samples[9000] = NAN;
    FAILS(cepstra_extract(mfcc, samples, RATE, out, VALUES), BAD_SAMPLE, "sample 9000 is NaN");
    samples[9000] = -INFINITY;
    FAILS(cepstra_extract(mfcc, samples, RATE, out, VALUES), BAD_SAMPLE, "finite");
    samples[9000] = 20000;
    FAILS(cepstra_extract(mfcc, samples, RATE, out, VALUES), BAD_SAMPLE, "32768");
    samples[9000] = kept;
    SUCCEEDS(cepstra_extract(mfcc, samples, RATE, out, VALUES));
    REQUIRE(memcmp(out, good, sizeof good) == 0);
}

static void bad_pieces(const CepstraExtractor *mfcc) {
    REQUIRE(!cepstra_stream_new(mfcc, 5));
    FAILED(BAD_CONFIG, "sample rate = 5");
    CepstraStream *stream = cepstra_stream_new(mfcc, RATE);
    const float spoilt[] = {0.5f, NAN};
    size_t frames;
    SUCCEEDS(cepstra_stream_read(stream, NULL, 0, &frames));
    SUCCEEDS(cepstra_stream_push(stream, samples, 1000));
    FAILS(cepstra_stream_push(stream, spoilt, 2), BAD_SAMPLE, "sample 1001 is NaN");
    FAILS(cepstra_stream_push(stream, NULL, 2), BAD_ARGUMENT, "`samples` is NULL");
    FAILS(cepstra_stream_read(stream, out, 12, &frames), SHORT_BUFFER, "a frame has 13");
    FAILS(cepstra_stream_read(stream, NULL, 13, &frames), BAD_ARGUMENT, "`out` is NULL");
    FAILS(cepstra_stream_read(stream, out, 13, NULL), BAD_ARGUMENT, "`frames` is NULL");
    /* None of that took a sample or lost a frame. */
    SUCCEEDS(cepstra_stream_push(stream, samples + 1000, RATE - 1000));
    SUCCEEDS(cepstra_stream_finish(stream));
    SUCCEEDS(cepstra_stream_read(stream, out, VALUES, &frames));
    REQUIRE(frames == FRAMES && memcmp(out, good, sizeof good) == 0);
    cepstra_stream_free(stream);
}

static void front_ends_with_limits(void) {
    CepstraExtractor *ast = cepstra_extractor_new("ast", 48000);
    REQUIRE(strstr(cepstra_notes(ast), "resampled from 48000 to 16000 Hz"));
    REQUIRE(!strstr(cepstra_notes(ast), "only the first"));
    REQUIRE(cepstra_frame_count(ast, 20 * 48000) == 1998);
    cepstra_extractor_free(ast);
    ast = cepstra_extractor_new("preset = 'ast'\npad.keep_longer = false", 48000);
    REQUIRE(strstr(cepstra_notes(ast), "only the first 10.3 s"));
    REQUIRE(cepstra_frame_count(ast, SIZE_MAX) == 1024);
    cepstra_extractor_free(ast);

    CepstraExtractor *whisper = cepstra_extractor_new("whisper-80", RATE);
    REQUIRE(!cepstra_stream_new(whisper, RATE));
    FAILED(BAD_CONFIG, "a buffered stream");
    cepstra_extractor_free(whisper);

    const char *text = "[[join]]\npreset = \"kaldi-vad\"\nvad.drop = true";
    CepstraExtractor *dropping = cepstra_extractor_new(text, RATE);
    FAILS(cepstra_extract(dropping, samples, RATE, out, VALUES), BAD_CONFIG, "use a stream");
    cepstra_extractor_free(dropping);
}

static void *fail_on_own_thread(void *mfcc) {
    REQUIRE(cepstra_last_status() == CEPSTRA_STATUS_OK && !*cepstra_last_error());
    bad_pieces(mfcc);
    return NULL;
}

int main(int argc, char **argv) {
    REQUIRE(argc == 2 && strcmp(cepstra_version(), argv[1]) == 0);
    REQUIRE(strcmp(cepstra_preset_name(0), "mfcc") == 0 && *cepstra_preset_summary(0));
    REQUIRE(!cepstra_preset_name(cepstra_preset_count()) && !cepstra_preset_summary(SIZE_MAX));
    for (int n = 0; n < RATE; n++) {
        samples[n] = (float)(n * n % 2001 - 1000) / 4000;
    }
    CepstraExtractor *mfcc = cepstra_extractor_new("mfcc", RATE);
    REQUIRE(cepstra_frame_count(mfcc, RATE) == FRAMES && !*cepstra_notes(mfcc));
    REQUIRE(fabs(cepstra_frame_time(mfcc, 10) - 0.1125) < 1e-4);
    SUCCEEDS(cepstra_extract(mfcc, samples, RATE, good, VALUES));

    bad_configs();
    large_configs();
    null_objects();
    bad_clips(mfcc);
    front_ends_with_limits();
    pthread_t thread;
    REQUIRE(pthread_create(&thread, NULL, fail_on_own_thread, mfcc) == 0);
    REQUIRE(pthread_join(thread, NULL) == 0);
    FAILED(BAD_CONFIG, "use a stream");

    cepstra_extractor_free(mfcc);
    puts("bad input gives statuses and messages");
    return EXIT_SUCCESS;
}
