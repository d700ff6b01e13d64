#include "measure/sandbox.h"

#include <linux/audit.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <stddef.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "base/memory.h"
#include "isa/host.h"

#define LOAD(field) BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, field))
#define KILL BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_KILL_PROCESS)
#define ALLOW BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW)
#define ALLOW_IF(value) BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, (value), 0, 1), ALLOW
#define RETURN_IF(value, verdict) \
    BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, (value), 0, 1), BPF_STMT(BPF_RET | BPF_K, (verdict))
#define KILL_UNLESS(value) BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, (value), 1, 0), KILL

enum { PAGING_BYTES = 4096 };

static bool enter(int counter, bool paging)
{
    const unsigned if_paging = paging ? SECCOMP_RET_ALLOW : SECCOMP_RET_KILL_PROCESS;
    struct sock_filter filter[] = {
        LOAD(arch),
        KILL_UNLESS(host_arch() == ARCH_X86_64 ? AUDIT_ARCH_X86_64 : AUDIT_ARCH_AARCH64),
        LOAD(nr),
        ALLOW_IF(SYS_clock_gettime),
        ALLOW_IF(SYS_exit_group),
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_read, 0, 4),
        LOAD(args[0]),
        ALLOW_IF((unsigned)counter),
        KILL,
        RETURN_IF(SYS_rt_sigreturn, if_paging),
        RETURN_IF(SYS_munmap, if_paging),
        KILL_UNLESS(SYS_mmap),
        LOAD(args[1]),
        KILL_UNLESS(PAGING_BYTES),
        LOAD(args[3]),
        BPF_STMT(BPF_ALU | BPF_AND | BPF_K, MAP_ANONYMOUS),
        RETURN_IF(MAP_ANONYMOUS, if_paging),
        KILL,
    };
    struct sock_fprog program = {COUNT_OF(filter), filter};
    prctl(PR_SET_DUMPABLE, 0); /* a faulting kernel is expected, and worth no core dump */
    if (prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) != 0)
        return false;
    /* Without this flag, Linux before 5.16 turns speculative store bypass off, which slows loads.
     * Linux before 4.17 has neither the flag nor that behaviour. */
    return syscall(SYS_seccomp, SECCOMP_SET_MODE_FILTER, SECCOMP_FILTER_FLAG_SPEC_ALLOW,
                   &program) == 0 ||
           prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &program) == 0;
}

bool sandbox_enter(int counter)
{
    return enter(counter, false);
}

bool sandbox_enter_paging(int counter)
{
    return enter(counter, true);
}

void sandbox_leave(void)
{
    syscall(SYS_exit_group, 0); /* sanitizers add system calls to _exit */
}
