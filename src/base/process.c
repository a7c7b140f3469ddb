#include "base/process.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

bool process_exists(const char *name)
{
    for (const char *folder = getenv("PATH"); folder && *folder;) {
        const size_t length = strcspn(folder, ":");
        char path[PATH_MAX];
        snprintf(path, sizeof path, "%.*s/%s", (int)length, folder, name);
        if (access(path, X_OK) == 0)
            return true;
        folder += length + (folder[length] == ':');
    }
    return false;
}

static void redirect(posix_spawn_file_actions_t *actions, FILE *stream, int descriptor)
{
    if (stream)
        posix_spawn_file_actions_adddup2(actions, fileno(stream), descriptor);
    else
        posix_spawn_file_actions_addopen(actions, descriptor, "/dev/null", O_RDWR, 0);
}

bool process_start(pid_t *child, const char *const *arguments, FILE *input, FILE *output,
                   struct error *error)
{
    if (input && (fflush(input) != 0 || ferror(input) || fseek(input, 0, SEEK_SET) != 0))
        return error_failure(error, "cannot prepare the input of %s: %s", arguments[0],
                             strerror(errno));
    posix_spawn_file_actions_t actions;
    posix_spawnattr_t attributes;
    posix_spawn_file_actions_init(&actions);
    redirect(&actions, input, STDIN_FILENO);
    redirect(&actions, output, STDOUT_FILENO);
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);

    char *const *writable = NULL; /* posix_spawnp's type predates const; it changes nothing */
    memcpy(&writable, &arguments, sizeof writable);
    const int problem = posix_spawnp(child, arguments[0], &actions, &attributes, writable, environ);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&actions);
    return problem == 0 ||
           error_failure(error, "cannot start %s: %s", arguments[0], strerror(problem));
}

bool process_wait(pid_t child)
{
    int status = 0;
    while (waitpid(child, &status, 0) < 0)
        if (errno != EINTR)
            return false;
    return WIFEXITED(status) && WEXITSTATUS(status) == 0;
}

FILE *process_scratch_file(struct pool *pool, struct error *error)
{
    const int descriptor = memfd_create("thetafield", MFD_CLOEXEC);
    FILE *stream = pool_adopt_stream(pool, descriptor < 0 ? NULL : fdopen(descriptor, "w+"));
    if (!stream)
        error_set(error, STATUS_FAILURE, "cannot make a scratch file: %s", strerror(errno));
    return stream;
}

const char *process_sibling(const char *name, struct pool *pool)
{
    char self[PATH_MAX] = "";
    const char *slash =
        readlink("/proc/self/exe", self, sizeof self - 1) > 0 ? strrchr(self, '/') : NULL;
    return slash ? pool_printf(pool, "%.*s/%s", (int)(slash - self), self, name) : name;
}
