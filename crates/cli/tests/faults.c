/* Loaded ahead of the C library, this makes the system let a program down.
 *
 * KILL_AT=N     kills it at its Nth change to a file, halfway through if that is a write.
 * LOCKS=nfs     refuses an exclusive lock on a handle that is not open for writing.
 * LOCKS=none    refuses every lock.
 * UNREADABLE=S  fails each read of a file whose path ends with S.
 */
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/syscall.h>
#include <unistd.h>

static int is_time(void) {
    static atomic_int changes;
    const char *at = getenv("KILL_AT");
    return at && ++changes == atoi(at);
}

static void count_change(void) {
    if (is_time()) raise(SIGKILL);
}

static int fail(int code) {
    errno = code;
    return -1;
}

ssize_t write(int file, const void *bytes, size_t len) {
    if (file > STDERR_FILENO && is_time()) {
        syscall(SYS_write, file, bytes, len / 2);
        raise(SIGKILL);
    }
    return syscall(SYS_write, file, bytes, len);
}

/* Rust then copies with read and write. */
ssize_t copy_file_range(int from, off64_t *a, int to, off64_t *b, size_t len, unsigned flags) {
    (void)from, (void)a, (void)to, (void)b, (void)len, (void)flags;
    return fail(ENOSYS);
}

int rename(const char *from, const char *to) {
    count_change();
    return renameat(AT_FDCWD, from, AT_FDCWD, to);
}

int unlink(const char *path) {
    count_change();
    return unlinkat(AT_FDCWD, path, 0);
}

int ftruncate64(int file, off64_t len) {
    count_change();
    return (int)syscall(SYS_ftruncate, file, len);
}

int flock(int file, int operation) {
    const char *locks = getenv("LOCKS");
    if (locks && strcmp(locks, "none") == 0) return fail(ENOLCK);
    if (locks && (operation & LOCK_EX) && (fcntl(file, F_GETFL) & O_ACCMODE) == O_RDONLY)
        return fail(EBADF);
    return (int)syscall(SYS_flock, file, operation);
}

ssize_t read(int file, void *bytes, size_t len) {
    const char *end = getenv("UNREADABLE");
    if (end) {
        char link[32], path[4096] = {0};
        snprintf(link, sizeof link, "/proc/self/fd/%d", file);
        ssize_t start = readlink(link, path, sizeof path - 1) - (ssize_t)strlen(end);
        if (start >= 0 && strcmp(path + start, end) == 0) return fail(EIO);
    }
    return syscall(SYS_read, file, bytes, len);
}
