/* What the test programs share. */

#ifndef SUPPORT_H
#define SUPPORT_H

#include <cepstra.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The case under way, for the message of a failure. */
static const char *current_case = "";

#define REQUIRE(condition) require((condition) != 0, #condition, __FILE__, __LINE__)
#define SUCCEEDS(call) REQUIRE((call) == CEPSTRA_STATUS_OK)

static inline void require(int holds, const char *condition, const char *file, int line) {
    if (!holds) {
        fprintf(stderr, "FAIL  %s:%d: %s\n  case: %s\n  last error: %s\n", file, line, condition,
                current_case, cepstra_last_error());
        exit(EXIT_FAILURE);
    }
}

/* Exactly `bytes` of fresh memory, so that Valgrind sees any access beyond them. */
static inline void *allocate(size_t bytes) {
    void *memory = malloc(bytes ? bytes : 1);
    REQUIRE(memory);
    return memory;
}

/* A file's bytes, with a zero byte after them. */
static inline void *read_file(const char *path, size_t *bytes) {
    FILE *file = fopen(path, "rb");
    REQUIRE(file && fseek(file, 0, SEEK_END) == 0);
    *bytes = (size_t)ftell(file);
    rewind(file);
    char *content = allocate(*bytes + 1);
    REQUIRE(fread(content, 1, *bytes, file) == *bytes);
    content[*bytes] = 0;
    fclose(file);
    return content;
}

#endif
