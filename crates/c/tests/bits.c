/* Whole clips and streams, of floats and of 16-bit samples, must all give the same bits.
 *
 *   bits SAMPLES CASES   against the command. A line of CASES has a configuration's file, the
 *                        command's features, the extractor's rate and the samples' rate.
 *   bits SAMPLES         against one another, for every preset.
 */

#include "support.h"

typedef struct {
    int16_t *shorts;
    float *floats;
    size_t count;
} Clip;

typedef struct {
    float *values;
    size_t count;
} Features;

static size_t next_size(size_t most) {
    static uint32_t state = 1;
    state = state * 1664525u + 1013904223u;
    return (state >> 8) % (most + 1);
}

/* Reads a few frames at a time, and sometimes leaves some for later. Returns the values seen. */
static size_t compare_ready(CepstraStream *stream, size_t len, Features expected, size_t seen) {
    const size_t capacity = len + next_size(40 * len);
    float *out = allocate(capacity * sizeof *out);
    const size_t ready = cepstra_stream_frames_ready(stream);
    size_t frames;
    SUCCEEDS(cepstra_stream_read(stream, out, capacity, &frames));
    REQUIRE(frames == (ready < capacity / len ? ready : capacity / len));
    REQUIRE(seen + frames * len <= expected.count);
    REQUIRE(memcmp(out, expected.values + seen, frames * len * sizeof *out) == 0);
    free(out);
    return seen + frames * len;
}

/* Returns the number of values that came before the signal ended. */
static size_t compare_stream(CepstraStream *stream, size_t len, Clip clip, Features expected,
                             size_t longest_piece) {
    size_t seen = 0;
    for (size_t start = 0, count; start < clip.count; start += count) {
        count = next_size(longest_piece);
        count = count < clip.count - start ? count : clip.count - start;
        SUCCEEDS(count % 2 ? cepstra_stream_push(stream, clip.floats + start, count)
                           : cepstra_stream_push_i16(stream, clip.shorts + start, count));
        seen = compare_ready(stream, len, expected, seen);
    }
    const size_t early = seen;
    SUCCEEDS(cepstra_stream_finish(stream));
    while (cepstra_stream_frames_ready(stream) > 0) {
        seen = compare_ready(stream, len, expected, seen);
    }
    REQUIRE(seen == expected.count);
    return early;
}

static void compare_streams(const CepstraExtractor *extractor, uint32_t rate, Clip clip,
                            Features expected) {
    const size_t len = cepstra_values_per_frame(extractor);
    CepstraStream *stream = cepstra_stream_new(extractor, rate);
    if (!stream) {
        REQUIRE(strstr(cepstra_last_error(), "needs the whole clip"));
        stream = cepstra_buffered_stream_new(extractor, rate);
        REQUIRE(stream);
    }
    const size_t early = compare_stream(stream, len, clip, expected, 700);
    const int must_be_live = strcmp(current_case, "mfcc") == 0 && rate == 16000;
    REQUIRE(!must_be_live || early > expected.count / 2);
    /* The same stream serves again, after a signal that it dropped. */
    SUCCEEDS(cepstra_stream_push(stream, clip.floats, clip.count / 3));
    SUCCEEDS(cepstra_stream_reset(stream));
    compare_stream(stream, len, clip, expected, clip.count);
    cepstra_stream_free(stream);
}

static Features extract(CepstraExtractor *extractor, Clip clip) {
    Features ours;
    ours.count = cepstra_frame_count(extractor, clip.count) * cepstra_values_per_frame(extractor);
    REQUIRE(ours.count > 0);
    ours.values = allocate(ours.count * sizeof(float));
    float *again = allocate(ours.count * sizeof(float));
    SUCCEEDS(cepstra_extract(extractor, clip.floats, clip.count, ours.values, ours.count));
    SUCCEEDS(cepstra_extract_i16(extractor, clip.shorts, clip.count, again, ours.count));
    REQUIRE(memcmp(ours.values, again, ours.count * sizeof(float)) == 0);
    free(again);
    return ours;
}

static size_t compare_presets(Clip clip) {
    for (size_t i = 0; i < cepstra_preset_count(); i++) {
        current_case = cepstra_preset_name(i);
        CepstraExtractor *extractor = cepstra_extractor_new(current_case, 16000);
        REQUIRE(extractor);
        const Features whole = extract(extractor, clip);
        compare_streams(extractor, 16000, clip, whole);
        free(whole.values);
        cepstra_extractor_free(extractor);
    }
    return cepstra_preset_count();
}

static size_t compare_with_command(Clip clip, const char *list) {
    FILE *cases = fopen(list, "r");
    REQUIRE(cases);
    char config[64], features[64];
    unsigned own_rate, rate;
    size_t done = 0, bytes;
    for (; fscanf(cases, "%63s %63s %u %u", config, features, &own_rate, &rate) == 4; done++) {
        char *text = read_file(config, &bytes);
        current_case = text;
        Features expected;
        expected.values = read_file(features, &bytes);
        expected.count = bytes / sizeof(float);
        CepstraExtractor *extractor = cepstra_extractor_new(text, own_rate);
        REQUIRE(extractor && expected.count > 0);
        if (own_rate == rate) {
            const Features whole = extract(extractor, clip);
            REQUIRE(whole.count == expected.count);
            REQUIRE(memcmp(whole.values, expected.values, bytes) == 0);
            free(whole.values);
        }
        compare_streams(extractor, rate, clip, expected);
        cepstra_extractor_free(extractor);
        free(expected.values);
        current_case = "";
        free(text);
    }
    REQUIRE(feof(cases) && done > cepstra_preset_count());
    fclose(cases);
    return done;
}

int main(int argc, char **argv) {
    REQUIRE(argc == 2 || argc == 3);
    Clip clip;
    clip.shorts = read_file(argv[1], &clip.count);
    clip.count /= sizeof *clip.shorts;
    clip.floats = allocate(clip.count * sizeof *clip.floats);
    for (size_t i = 0; i < clip.count; i++) {
        clip.floats[i] = clip.shorts[i] / 32768.0f;
    }
    if (argc == 3) {
        printf("%zu cases give the command's bits", compare_with_command(clip, argv[2]));
    } else {
        printf("%zu presets give the same bits", compare_presets(clip));
    }
    printf(", whole and streamed, on %s\n", cepstra_instruction_set());
    free(clip.floats);
    free(clip.shorts);
    return EXIT_SUCCESS;
}
