/* Reads 16-bit samples of one channel, and prints each frame's time and values as they come:
 *
 *   sox talk.wav -t s16 -c 1 -r 16000 - | features mfcc 16000
 */

#include <cepstra.h>
#include <stdio.h>
#include <stdlib.h>

#ifdef _WIN32
#include <fcntl.h>
#include <io.h>
#endif

static void require(int holds, const char *reason) {
    if (!holds) {
        fprintf(stderr, "features: %s\n", reason ? reason : cepstra_last_error());
        exit(EXIT_FAILURE);
    }
}

static void print_frames(const CepstraExtractor *extractor, CepstraStream *stream, float *frame) {
    static size_t printed = 0;
    const size_t values = cepstra_values_per_frame(extractor);
    while (cepstra_stream_frames_ready(stream) > 0) {
        size_t frames;
        require(cepstra_stream_read(stream, frame, values, &frames) == CEPSTRA_STATUS_OK, NULL);
        printf("%.4f", cepstra_frame_time(extractor, printed++));
        for (size_t i = 0; i < values; i++) {
            printf(" %.9g", frame[i]);
        }
        putchar('\n');
    }
}

int main(int argc, char **argv) {
    require(argc == 3, "usage: features PRESET SAMPLE_RATE < SAMPLES");
#ifdef _WIN32
    _setmode(_fileno(stdin), _O_BINARY);
#endif
    const uint32_t rate = (uint32_t)strtoul(argv[2], NULL, 10);
    CepstraExtractor *extractor = cepstra_extractor_new(argv[1], rate);
    require(extractor != NULL, NULL);
    if (*cepstra_notes(extractor)) {
        fprintf(stderr, "%s\n", cepstra_notes(extractor));
    }
    /* This kind of stream also takes the presets that need the whole clip. */
    CepstraStream *stream = cepstra_buffered_stream_new(extractor, rate);
    require(stream != NULL, NULL);
    float *frame = malloc(cepstra_values_per_frame(extractor) * sizeof *frame);
    require(frame != NULL, "out of memory");

    int16_t samples[512];
    size_t count;
    while ((count = fread(samples, sizeof *samples, 512, stdin)) > 0) {
        require(cepstra_stream_push_i16(stream, samples, count) == CEPSTRA_STATUS_OK, NULL);
        print_frames(extractor, stream, frame);
    }
    require(cepstra_stream_finish(stream) == CEPSTRA_STATUS_OK, NULL);
    print_frames(extractor, stream, frame);

    free(frame);
    cepstra_stream_free(stream);
    cepstra_extractor_free(extractor);
    return EXIT_SUCCESS;
}
