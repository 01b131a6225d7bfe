/* PocketSphinx must hear the same words in our stream's cepstra as in its own. The argument is a
 * file of 16-bit samples at 16 kHz, and the current folder is that of the en-us model. */

#include "support.h"

#include <pocketsphinx.h>

/* Each hearing gets a new decoder, so that none starts from what another has learnt. */
static ps_decoder_t *new_decoder(void) {
    cmd_ln_t *config = cmd_ln_init(NULL, ps_args(), TRUE, "-hmm", "en-us", "-lm", "en-us.lm.bin",
                                   "-dict", "cmudict-en-us.dict", "-remove_silence", "no",
                                   "-logfn", "/dev/null", NULL);
    ps_decoder_t *decoder = ps_init(config);
    REQUIRE(decoder && ps_start_utt(decoder) == 0);
    cmd_ln_free_r(config);
    return decoder;
}

static const char *words_of(ps_decoder_t *decoder) {
    REQUIRE(ps_end_utt(decoder) == 0);
    const char *words = ps_get_hyp(decoder, NULL);
    REQUIRE(words && strchr(words, ' '));
    return words;
}

/* The front-end comes from the model's own file, and takes 20 ms at a time. */
static void feed_our_cepstra(ps_decoder_t *decoder, const int16_t *samples, size_t count) {
    size_t bytes;
    char *parameters = read_file("en-us/feat.params", &bytes);
    CepstraExtractor *extractor = cepstra_extractor_new(parameters, 16000);
    CepstraStream *stream = cepstra_stream_new(extractor, 16000);
    REQUIRE(stream);
    for (size_t start = 0; start < count; start += 320) {
        const size_t piece = count - start < 320 ? count - start : 320;
        SUCCEEDS(cepstra_stream_push_i16(stream, samples + start, piece));
    }
    SUCCEEDS(cepstra_stream_finish(stream));

    const size_t len = cepstra_values_per_frame(extractor);
    size_t frames = cepstra_stream_frames_ready(stream);
    float *cepstra = allocate(frames * len * sizeof *cepstra);
    SUCCEEDS(cepstra_stream_read(stream, cepstra, frames * len, &frames));
    mfcc_t **rows = allocate(frames * sizeof *rows);
    for (size_t i = 0; i < frames; i++) {
        rows[i] = cepstra + i * len;
    }
    /* The model normalises over the utterance, so the decoder takes it whole. */
    REQUIRE(ps_process_cep(decoder, rows, (int)frames, FALSE, TRUE) > 0);
    free(rows);
    free(cepstra);
    cepstra_stream_free(stream);
    cepstra_extractor_free(extractor);
    free(parameters);
}

int main(int argc, char **argv) {
    REQUIRE(argc == 2);
    size_t bytes;
    int16_t *samples = read_file(argv[1], &bytes);
    ps_decoder_t *own = new_decoder();
    REQUIRE(ps_process_raw(own, samples, bytes / 2, FALSE, TRUE) > 0);
    ps_decoder_t *ours = new_decoder();
    feed_our_cepstra(ours, samples, bytes / 2);

    const char *expected = words_of(own);
    current_case = words_of(ours);
    printf("its own cepstra: %s\nour cepstra:     %s\n", expected, current_case);
    REQUIRE(strcmp(current_case, expected) == 0);
    ps_free(ours);
    ps_free(own);
    free(samples);
    return EXIT_SUCCESS;
}
