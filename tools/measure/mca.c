/* llvm-mca's model of a CPU as a simulated device. */
#include <string.h>

#include "base/memory.h"
#include "base/parallel.h"
#include "io/input.h"
#include "io/output.h"
#include "io/process.h"
#include "io/scratch.h"
#include "isa/harness.h"
#include "isa/padding.h"
#include "measure/source.h"

/* The difference between two runs leaves out the cycles that fill and drain the pipeline. */
#define SHORT_RUN 6
#define LONG_RUN 18
#define SPELL(number) #number
#define SPELL_RUNS(long_run, short_run) SPELL(long_run) " iterations less " SPELL(short_run)
#define SETTINGS SPELL_RUNS(LONG_RUN, SHORT_RUN)

/* Starting llvm-mca takes as long as simulating about a hundred short kernels. */
enum { KERNELS_PER_PROCESS = 1024, BYTES_PER_PROCESS = 400000, MOST_PROCESSES = 64 };

typedef struct {
    char *program, *cpu;
} Mca;

/* Kernels that one process simulates, and its files. */
typedef struct {
    Kernel **kernels;
    size_t count;
    const char *input, *output, *errors;
    pid_t process;
    bool succeeded;
    double cycles[KERNELS_PER_PROCESS];
} Job;

static void free_mca(void *state)
{
    Mca *mca = state;
    free(mca->program);
    free(mca->cpu);
    free(mca);
}

/* What follows `marker` in the first line that holds it, or NULL. The caller frees it. */
static char *text_after(const char *path, const char *marker)
{
    Input *input = input_open(path);
    char *found = NULL;
    for (char *line; !found && (line = input_line(input));)
        if ((line = strstr(line, marker)))
            found = copy_string(trim(line + strlen(marker)));
    input_close(input);
    return found;
}

static Job job_new(Kernel **kernels, size_t count, size_t number)
{
    Job job = {kernels,
               count,
               scratch_numbered("mca.s", number),
               scratch_numbered("mca.out", number),
               scratch_numbered("mca.err", number),
               .succeeded = true};
    Output *output = output_open((Destination){job.input});
    output_string(output, harness_syntax(kernels[0]->arch));
    for (size_t i = 0; i < count; i++) {
        output_string(output, "# LLVM-MCA-BEGIN\n");
        for (const char *at = kernels[i]->body; *at; at += *at == ';') {
            /* llvm-mca would count each prefix as an instruction. */
            at = skip_padding(at + (*at == ' '));
            size_t length = strcspn(at, ";");
            output_printf(output, "%.*s\n", (int)length, at);
            at += length;
        }
        output_string(output, "# LLVM-MCA-END\n");
    }
    output_close(output);
    return job;
}

static void job_start(Job *job, const Mca *mca, int iterations)
{
    char *triple = format_string("-mtriple=%s-linux-gnu", arch_name(job->kernels[0]->arch));
    char *cpu = format_string("-mcpu=%s", mca->cpu);
    char *repeats = format_string("-iterations=%d", iterations);
    const char *const argv[] = {mca->program,       triple,          cpu, repeats,
                                "-all-views=false", "-summary-view", NULL};
    job->process = process_start(argv, (Streams){job->input, job->output, job->errors}, "llvm");
    free(triple);
    free(cpu);
    free(repeats);
}

/* Adds `sign` times each kernel's total cycles to the job's. */
static void job_finish(Job *job, const Mca *mca, double sign)
{
    job->succeeded &= process_wait(job->process);
    char *unknown_cpu = text_after(job->errors, "is not a recognized processor");
    if (unknown_cpu)
        fail("%s knows no %s CPU '%s' (see %s -mcpu=help)", mca->program,
             arch_name(job->kernels[0]->arch), mca->cpu, mca->program);
    /* Older versions go on after a line that they cannot parse. */
    char *error = text_after(job->errors, "error:");
    Input *input = input_open(job->output);
    size_t found = 0;
    for (const char *line; (line = input_line(input));)
        if (starts_with(line, "Total Cycles:") && found++ < job->count)
            job->cycles[found - 1] += sign * strtod(strchr(line, ':') + 1, NULL);
    input_close(input);
    job->succeeded &= found == job->count && !error;
    if (!job->succeeded && job->count == 1)
        kernel_set_failure(job->kernels[0], "llvm-mca: %s", error ? error : "no result");
    free(error);
}

static void run_jobs(const Mca *mca, Job *jobs, size_t count)
{
    for (int run = 0; run < 2; run++) {
        bool started[MOST_PROCESSES];
        for (size_t i = 0; i < count; i++)
            if ((started[i] = jobs[i].succeeded))
                job_start(&jobs[i], mca, run ? LONG_RUN : SHORT_RUN);
        for (size_t i = 0; i < count; i++)
            if (started[i])
                job_finish(&jobs[i], mca, run ? 1 : -1);
    }
}

/* Takes the readings; one bad kernel fails a whole process, so a failed job is halved. */
static void settle(const Mca *mca, const Job *job)
{
    for (size_t i = 0; job->succeeded && i < job->count; i++)
        kernel_set_reading(job->kernels[i],
                           (Reading){job->cycles[i] / (LONG_RUN - SHORT_RUN), .samples = 1});
    if (job->succeeded || job->count == 1)
        return;
    size_t half = job->count / 2;
    Job halves[] = {job_new(job->kernels, half, 0),
                    job_new(job->kernels + half, job->count - half, 1)};
    run_jobs(mca, halves, 2);
    settle(mca, &halves[0]);
    settle(mca, &halves[1]);
}

static size_t process_count(void)
{
    return available_cpus() < MOST_PROCESSES ? available_cpus() : MOST_PROCESSES;
}

/* How many of the kernels, from the first, one process takes. */
static size_t job_size(Kernel **kernels, size_t count)
{
    size_t taken = 0;
    for (size_t bytes = 0; taken < count && taken < KERNELS_PER_PROCESS &&
                           bytes < BYTES_PER_PROCESS && kernels[taken]->arch == kernels[0]->arch;)
        bytes += strlen(kernels[taken++]->body);
    return taken;
}

static void simulate(Source *source, Kernel **kernels, size_t count, Checkpoint checkpoint)
{
    Job *jobs = allocate(MOST_PROCESSES, sizeof *jobs);
    while (count) {
        size_t job_count = 0;
        for (; count && job_count < process_count(); job_count++) {
            size_t taken = job_size(kernels, count);
            jobs[job_count] = job_new(kernels, taken, job_count);
            kernels += taken;
            count -= taken;
        }
        run_jobs(source->state, jobs, job_count);
        for (size_t i = 0; i < job_count; i++)
            settle(source->state, &jobs[i]);
        checkpoint_reach(checkpoint);
    }
    free(jobs);
}

static void measure(Source *source, Kernel **kernels, size_t count, Checkpoint checkpoint)
{
    Kernel **waiting = allocate(count, sizeof(Kernel *));
    size_t waiting_count = 0;
    for (size_t i = 0; i < count; i++)
        if (kernels[i]->state == KERNEL_WAITING)
            waiting[waiting_count++] = kernels[i];
    simulate(source, waiting, waiting_count, checkpoint);
    free(waiting);
}

Source mca_source(const char *cpu)
{
    Mca mca = {program_newest("LLVM_MCA", "llvm-mca")};
    const char *answer = scratch_path("mca.version");
    process_run((const char *const[]){mca.program, "--version", NULL}, (Streams){.output = answer},
                "llvm");
    char *version = text_after(answer, "LLVM version");
    if (!version)
        fail("'%s --version' names no LLVM version (set LLVM_MCA to a working llvm-mca)",
             mca.program);
    /* The cache must know which model "native" stood for. */
    mca.cpu = !strcmp(cpu, "native") ? text_after(answer, "Host CPU:") : NULL;
    cpu = mca.cpu = mca.cpu ? mca.cpu : copy_string(cpu);
    Source source = {
        .device = format_string("llvm-mca %s: %s", version, cpu),
        .label = format_string("simulated by llvm-mca %s for %s", version, cpu),
        .settings = SETTINGS,
        .settings_of_0_1_0 = "18 iterations less 6",
        .needs_text = true,
        .batch_size = KERNELS_PER_PROCESS / 4 * process_count(),
        .measure = measure,
        .free_state = free_mca,
        .state = duplicate(&mca, 1, sizeof mca),
    };
    free(version);
    return source;
}
