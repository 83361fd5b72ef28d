/* The standard streams, and reading and writing through a buffer. */
#include "stream.h"

static unsigned char buffers[3][PUSHBACK + BUFSIZ];

#define STANDARD_STREAM(n, ...) {.descriptor = n, .buffer = buffers[n] + PUSHBACK, __VA_ARGS__}
static FILE standard[3] = {
    STANDARD_STREAM(0, .readable = true, .following = &standard[1]),
    STANDARD_STREAM(1, .writable = true, .following = &standard[2], .buffering = BUFFERING_UNDECIDED),
    STANDARD_STREAM(2, .writable = true, .buffering = _IONBF),
};

PUBLIC FILE *stdin = &standard[0];
PUBLIC FILE *stdout = &standard[1];
PUBLIC FILE *stderr = &standard[2];
FILE *__ccomp_open_streams = standard;

static bool fail(FILE *stream, int error) {
    errno = error;
    stream->failed = true;
    return false;
}

static bool is_terminal(int descriptor) {
    enum { TCGETS = 0x5401 };
    char settings[64];
    return machine_syscall(SYS_ioctl, descriptor, TCGETS, (long)settings, 0, 0, 0) == 0;
}

static bool write_through(FILE *stream, const unsigned char *bytes, size_t size) {
    while (size) {
        long written = system_call(SYS_write, stream->descriptor, bytes, size);
        if (written < 0) return fail(stream, errno);
        bytes += written, size -= written;
    }
    return true;
}

/* Also gives unread input back to a file that can seek. */
bool __ccomp_flush(FILE *stream) {
    long unread = stream->end - stream->next;
    if (unread && machine_syscall(SYS_lseek, stream->descriptor, -unread, SEEK_CUR, 0, 0, 0) >= 0)
        stream->next = stream->end;
    size_t pending = stream->pending;
    stream->pending = 0;
    return write_through(stream, stream->buffer, pending);
}

bool __ccomp_flush_all(void) {
    bool flushed = true;
    for (FILE *stream = __ccomp_open_streams; stream; stream = stream->following) flushed &= __ccomp_flush(stream);
    return flushed;
}

bool __ccomp_write(FILE *stream, const void *bytes, size_t size) {
    if (!stream->writable) return fail(stream, EBADF);
    if (stream->buffering == BUFFERING_UNDECIDED) stream->buffering = is_terminal(stream->descriptor) ? _IOLBF : _IOFBF;
    if (stream->next < stream->end || size > BUFSIZ - stream->pending) {
        if (!__ccomp_flush(stream)) return false;
        stream->next = stream->end;
        if (size >= BUFSIZ) return write_through(stream, bytes, size);
    }
    __ccomp_copy(stream->buffer + stream->pending, bytes, size);
    stream->pending += size;
    bool due = stream->buffering == _IONBF || (stream->buffering == _IOLBF && __ccomp_find(bytes, '\n', size));
    return !due || __ccomp_flush(stream);
}

bool __ccomp_refill(FILE *stream) {
    if (!stream->buffer || stream->at_end) return false;
    if (!stream->readable) return fail(stream, EBADF);
    if (!__ccomp_flush(stream)) return false;
    /* A prompt must show before the program waits for its answer. */
    if (standard[1].buffering == _IOLBF) __ccomp_flush(&standard[1]);
    long size = system_call(SYS_read, stream->descriptor, stream->buffer, stream->buffering == _IONBF ? 1 : BUFSIZ);
    if (size < 0) return fail(stream, errno);
    stream->next = stream->buffer, stream->end = stream->buffer + size;
    stream->at_end = !size;
    return size;
}

PUBLIC int fflush(FILE *stream) { return (stream ? __ccomp_flush(stream) : __ccomp_flush_all()) ? 0 : EOF; }

static int put_byte(int c, FILE *stream) {
    unsigned char byte = c;
    if (stream->buffering == _IOFBF && stream->pending && stream->pending < BUFSIZ)
        return stream->buffer[stream->pending++] = byte;
    return __ccomp_write(stream, &byte, 1) ? byte : EOF;
}
EXPORT_AS(put_byte, fputc);
EXPORT_AS(put_byte, putc);
PUBLIC int putchar(int c) { return put_byte(c, stdout); }

PUBLIC int fputs(const char *text, FILE *stream) { return __ccomp_write(stream, text, __ccomp_length(text)) ? 1 : EOF; }

PUBLIC int puts(const char *text) {
    size_t length = __ccomp_length(text);
    bool written = __ccomp_write(stdout, text, length) && put_byte('\n', stdout) != EOF;
    return written ? (int)smaller(length + 1, INT_MAX) : EOF;
}

PUBLIC size_t fwrite(const void *items, size_t size, size_t count, FILE *stream) {
    return size && count && __ccomp_write(stream, items, size * count) ? count : 0;
}

static int get_byte(FILE *stream) { return peek_byte(stream) == EOF ? EOF : *stream->next++; }
EXPORT_AS(get_byte, fgetc);
EXPORT_AS(get_byte, getc);
PUBLIC int getchar(void) { return get_byte(stdin); }

PUBLIC int ungetc(int c, FILE *stream) {
    if (c == EOF || !stream->readable || stream->pending) return EOF;
    if (stream->next == stream->end) stream->next = stream->end = stream->buffer;
    if (stream->next == stream->buffer - PUSHBACK) return EOF;
    stream->at_end = false;
    return *--stream->next = (unsigned char)c;
}

/* Reads up to `size` bytes, or through the first newline if `one_line`. */
static size_t read_bytes(FILE *stream, char *to, size_t size, bool one_line) {
    size_t done = 0;
    for (const unsigned char *newline = NULL; done < size && !newline && peek_byte(stream) != EOF;) {
        size_t step = smaller(size - done, stream->end - stream->next);
        if (one_line && (newline = __ccomp_find(stream->next, '\n', step))) step = newline + 1 - stream->next;
        __ccomp_copy(to + done, stream->next, step);
        stream->next += step, done += step;
    }
    return done;
}

PUBLIC char *fgets(char *line, int size, FILE *stream) {
    if (size <= 0) return NULL;
    size_t length = read_bytes(stream, line, size - 1, true);
    if (!length && size > 1) return NULL;
    line[length] = 0;
    return line;
}

PUBLIC size_t fread(void *items, size_t size, size_t count, FILE *stream) {
    return size ? read_bytes(stream, items, size * count, false) / size : 0;
}

PUBLIC int feof(FILE *stream) { return stream->at_end; }
PUBLIC int ferror(FILE *stream) { return stream->failed; }
PUBLIC void clearerr(FILE *stream) { stream->at_end = stream->failed = false; }

/* The standard lets a stream keep its own buffer. */
static int set_buffering(FILE *stream, char *buffer, int mode, size_t size) {
    (void)buffer, (void)size;
    if (mode != _IOFBF && mode != _IOLBF && mode != _IONBF) return EOF;
    stream->buffering = mode;
    return __ccomp_flush(stream) ? 0 : EOF;
}
EXPORT_AS(set_buffering, setvbuf);
PUBLIC void setbuf(FILE *stream, char *buffer) { set_buffering(stream, buffer, buffer ? _IOFBF : _IONBF, BUFSIZ); }
