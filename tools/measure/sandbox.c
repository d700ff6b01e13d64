#include "measure/sandbox.h"

#include <linux/audit.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <stddef.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "base/memory.h"
#include "isa/host.h"

#define LOAD(field) BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, field))
#define KILL BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_KILL_PROCESS)
#define ALLOW BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW)
#define ALLOW_IF(value) BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, (value), 0, 1), ALLOW
#define KILL_UNLESS(value) BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, (value), 1, 0), KILL

bool sandbox_enter(int counter)
{
    struct sock_filter filter[] = {
        LOAD(arch),
        KILL_UNLESS(host_arch() == ARCH_X86_64 ? AUDIT_ARCH_X86_64 : AUDIT_ARCH_AARCH64),
        LOAD(nr),
        ALLOW_IF(SYS_clock_gettime),
        ALLOW_IF(SYS_exit_group),
        KILL_UNLESS(SYS_read),
        LOAD(args[0]),
        ALLOW_IF((unsigned)counter),
        KILL,
    };
    struct sock_fprog program = {COUNT_OF(filter), filter};
    prctl(PR_SET_DUMPABLE, 0); /* a faulting kernel is expected, and worth no core dump */
    return prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) == 0 &&
           prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &program) == 0;
}

void sandbox_leave(void)
{
    syscall(SYS_exit_group, 0); /* sanitizers add system calls to _exit */
}
