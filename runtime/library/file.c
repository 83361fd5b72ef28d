/* Streams on named files. */
#include "stream.h"

enum { O_RDONLY = 0, O_WRONLY = 1, O_RDWR = 2, O_CREAT = 0100, O_EXCL = 0200, O_TRUNC = 01000, O_APPEND = 02000 };
enum { AT_FDCWD = -100, AT_REMOVEDIR = 0x200 };

PUBLIC FILE *fopen(const char *path, const char *mode) {
    if (*mode != 'r' && *mode != 'w' && *mode != 'a') {
        errno = EINVAL;
        return NULL;
    }
    size_t length = __ccomp_length(mode);
    bool reads = *mode == 'r', updates = __ccomp_find(mode, '+', length);
    int flags = updates ? O_RDWR : reads ? O_RDONLY : O_WRONLY;
    if (!reads) flags |= O_CREAT | (*mode == 'a' ? O_APPEND : O_TRUNC) | (__ccomp_find(mode, 'x', length) ? O_EXCL : 0);

    FILE *stream = malloc(sizeof *stream + PUSHBACK + BUFSIZ);
    int descriptor = stream ? system_call(SYS_openat, AT_FDCWD, path, flags, 0666) : -1;
    if (descriptor < 0) {
        free(stream);
        return NULL;
    }
    if (*mode == 'a' && !updates) machine_syscall(SYS_lseek, descriptor, 0, SEEK_END, 0, 0, 0);
    *stream = (FILE){
        .buffer = (unsigned char *)(stream + 1) + PUSHBACK,
        .descriptor = descriptor,
        .buffering = BUFFERING_UNDECIDED,
        .readable = reads || updates,
        .writable = !reads || updates,
        .appends = *mode == 'a',
        .allocated = true,
        .following = __ccomp_open_streams,
    };
    return __ccomp_open_streams = stream;
}

PUBLIC int fclose(FILE *stream) {
    bool closed = __ccomp_flush(stream);
    closed &= system_call(SYS_close, stream->descriptor) == 0;
    FILE **link = &__ccomp_open_streams;
    while (*link && *link != stream) link = &(*link)->following;
    if (*link) *link = stream->following;
    stream->readable = stream->writable = false;
    if (stream->allocated) free(stream);
    return closed ? 0 : EOF;
}

static int seek(FILE *stream, long offset, int origin) {
    if (!__ccomp_flush(stream) || system_call(SYS_lseek, stream->descriptor, offset, origin) < 0) return -1;
    stream->next = stream->end;
    stream->at_end = false;
    return 0;
}
EXPORT_AS(seek, fseek);

PUBLIC void rewind(FILE *stream) {
    seek(stream, 0, SEEK_SET);
    stream->failed = false;
}

PUBLIC long ftell(FILE *stream) {
    int origin = stream->appends && stream->pending ? SEEK_END : SEEK_CUR;
    long offset = system_call(SYS_lseek, stream->descriptor, 0, origin);
    return offset < 0 ? -1 : offset + (long)stream->pending - (stream->end - stream->next);
}

PUBLIC int remove(const char *path) {
    long result = system_call(SYS_unlinkat, AT_FDCWD, path, 0);
    return result < 0 && errno == EISDIR ? system_call(SYS_unlinkat, AT_FDCWD, path, AT_REMOVEDIR) : result;
}

PUBLIC int rename(const char *from, const char *to) { return system_call(SYS_renameat, AT_FDCWD, from, AT_FDCWD, to); }
