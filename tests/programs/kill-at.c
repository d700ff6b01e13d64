/* kill-at N SIGNAL COMMAND...
 *
 * Counts the system calls with which the command and its descendants write, and sends them all the
 * signal just before call N, so kills fall where they can do harm. The command's output goes to
 * stderr. Prints the number of calls seen; the status is 0 if the signal was sent, else 1. Status 2
 * means that this system cannot do it (it needs Linux 5.5). */
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/memory.h"

#define WATCH(call)                                        \
    BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_##call, 0, 1), \
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_USER_NOTIF)

static int listener = -1;
static pid_t child;

static int watch_this_thread(void)
{
    struct sock_filter filter[] = {
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, nr)),
        WATCH(write),
        WATCH(pwrite64),
        WATCH(fdatasync),
        WATCH(linkat),
        WATCH(renameat),
        WATCH(renameat2),
#ifdef SYS_rename
        WATCH(rename),
#endif
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
    };
    prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0);
    return (int)syscall(SYS_seccomp, SECCOMP_SET_MODE_FILTER, SECCOMP_FILTER_FLAG_NEW_LISTENER,
                        &(struct sock_fprog){COUNT_OF(filter), filter});
}

/* In a thread of its own, since the filter must not catch the one that answers it. */
static void *start_command(void *argument)
{
    char **command = argument;
    listener = watch_this_thread();
    if (listener >= 0 && (child = fork()) == 0) {
        setpgid(0, 0);
        signal(SIGINT, SIG_DFL);
        dup2(STDERR_FILENO, STDOUT_FILENO);
        execvp(command[0], command);
        _exit(127);
    }
    return NULL;
}

static long count_calls(int ending, long fatal_call, int signal_number)
{
    struct pollfd events[] = {{ending, POLLIN}, {listener, POLLIN}};
    long calls = 0;
    while (poll(events, COUNT_OF(events), -1) > 0 && !events[0].revents) {
        struct seccomp_notif call = {0};
        if (!(events[1].revents & POLLIN) || ioctl(listener, SECCOMP_IOCTL_NOTIF_RECV, &call) != 0)
            continue;
        if (++calls == fatal_call)
            kill(-child, signal_number);
        ioctl(listener, SECCOMP_IOCTL_NOTIF_SEND,
              &(struct seccomp_notif_resp){call.id, .flags = SECCOMP_USER_NOTIF_FLAG_CONTINUE});
    }
    return calls;
}

int main(int argc, char **argv)
{
    pthread_t starter;
    if (argc < 4 || pthread_create(&starter, NULL, start_command, argv + 3) != 0)
        return 2;
    pthread_join(starter, NULL);
    int ending = child > 0 ? (int)syscall(SYS_pidfd_open, child, 0) : -1;
    if (ending < 0)
        return 2;
    long fatal_call = strtol(argv[1], NULL, 10);
    long calls = count_calls(ending, fatal_call, (int)strtol(argv[2], NULL, 10));
    waitpid(child, NULL, 0);
    printf("%ld\n", calls);
    return fatal_call < 1 || calls < fatal_call;
}
