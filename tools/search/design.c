#include "search/design.h"

#include <math.h>

#include "base/memory.h"
#include "base/random.h"
#include "model/simulator.h"

enum {
    RIVALS = 3,        /* forms that compete for each mix */
    ATTEMPTS = 40,     /* to improve the mix around each */
    MAX_FAILURES = 10, /* per form, before it seems that no more mixes exist */
};

typedef struct {
    Simulator *simulator;
    uint32_t *number; /* in its mapping, by the plan's form */
    double cycles;    /* of the latest mix */
} Candidate;

typedef struct {
    Candidate *candidates;
    size_t candidate_count;
    uint32_t *forms, form_count; /* those that all candidates have */
    double *asked;               /* by form: the chosen mixes that were built around it */
    Random random;
    uint32_t *list, length; /* the instructions of the mix in the making */
    Mix mix, renumbered;
} Panel;

static Panel panel_new(const Names *forms, Mapping *const *mappings, size_t count,
                       uint32_t form_count, Sampling sampling)
{
    Panel panel = {allocate(count, sizeof(Candidate)),
                   count,
                   .forms = allocate(form_count, sizeof(uint32_t)),
                   .asked = allocate(form_count, sizeof(double)),
                   .random = random_stream(sampling.seed, 0),
                   .list = allocate(sampling.longest, sizeof(uint32_t))};
    for (size_t c = 0; c < count; c++)
        panel.candidates[c] =
            (Candidate){simulator_new(mappings[c]), allocate(form_count, sizeof(uint32_t))};
    for (uint32_t form = 0; form < form_count; form++) {
        bool known = true;
        for (size_t c = 0; c < count; c++) {
            panel.candidates[c].number[form] =
                names_find(mappings[c]->forms, names_get(forms, form));
            known &= panel.candidates[c].number[form] != NO_NAME;
        }
        if (known)
            panel.forms[panel.form_count++] = form;
    }
    random_shuffle(&panel.random, panel.forms, panel.form_count, sizeof *panel.forms);
    return panel;
}

static void panel_free(Panel *panel)
{
    for (size_t c = 0; c < panel->candidate_count; c++) {
        simulator_free(panel->candidates[c].simulator);
        free(panel->candidates[c].number);
    }
    free(panel->candidates);
    free(panel->forms);
    free(panel->asked);
    free(panel->list);
    mix_free(&panel->mix);
    mix_free(&panel->renumbered);
}

static void spell(const uint32_t *list, uint32_t length, const uint32_t *number, Mix *mix)
{
    mix_clear(mix);
    for (uint32_t i = 0; i < length; i++)
        mix_add(mix, number ? number[list[i]] : list[i], 1);
}

/* The pairs of candidates that a measurement would tell apart. A gap far beyond the noise tells
 * them apart no better, so the best mix splits the candidates into many groups. */
static double dispute(Panel *panel)
{
    double pairs = 0;
    for (Candidate *a = panel->candidates; a < panel->candidates + panel->candidate_count; a++) {
        spell(panel->list, panel->length, a->number, &panel->renumbered);
        a->cycles = simulator_cycles(a->simulator, &panel->renumbered);
        for (const Candidate *b = panel->candidates; b < a; b++) {
            double gap = fabs(a->cycles - b->cycles) / fmax(a->cycles + b->cycles, 1e-9);
            pairs += gap / (gap + 0.1);
        }
    }
    return pairs;
}

/* A form that many chosen mixes ask about already has little more to tell. */
static double worth(Panel *panel)
{
    return (dispute(panel) + 0.01) / (1 + panel->asked[panel->list[0]]);
}

static uint32_t any_form(Panel *panel)
{
    return panel->forms[random_below(&panel->random, panel->form_count)];
}

/* A repeated form brings out µops that a single copy would leave in the shadow of others. */
static uint32_t replacement(Panel *panel)
{
    return random_below(&panel->random, 4)
               ? any_form(panel)
               : panel->list[random_below(&panel->random, panel->length)];
}

/* Puts a mix around the form into the list, and returns its worth; 0 if the plan takes none. */
static double climb(Panel *panel, Plan *plan, uint32_t form, Sampling sampling)
{
    Random *random = &panel->random;
    panel->length =
        sampling.shortest + random_below(random, sampling.longest - sampling.shortest + 1);
    panel->list[0] = form;
    for (uint32_t i = 1; i < panel->length; i++)
        panel->list[i] = any_form(panel);
    double best = 0;
    for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
        uint32_t at = panel->length - 1 - random_below(random, panel->length - 1);
        uint32_t old = panel->list[at];
        if (at > 0)
            panel->list[at] = replacement(panel);
        double trial = worth(panel);
        if (trial > best)
            spell(panel->list, panel->length, NULL, &panel->mix);
        if (trial > best && plan_would_take(plan, &panel->mix))
            best = trial;
        else
            panel->list[at] = old;
    }
    return best;
}

void plan_add_disputed(Plan *plan, size_t count, Mapping *const *candidates, size_t candidate_count,
                       uint32_t form_count, Sampling sampling)
{
    Panel panel = panel_new(plan->forms, candidates, candidate_count, form_count, sampling);
    Mix chosen = {0};
    size_t turn = 0, failures = 0;
    for (size_t taken = 0; taken < count && failures < MAX_FAILURES * (size_t)panel.form_count;) {
        double best = 0;
        uint32_t subject = 0;
        for (int rival = 0; rival < RIVALS; rival++) {
            uint32_t form = panel.forms[turn++ % panel.form_count];
            double trial = climb(&panel, plan, form, sampling);
            if (trial > best) {
                best = trial;
                subject = form;
                spell(panel.list, panel.length, NULL, &chosen);
            }
        }
        if (best > 0 && plan_add(plan, &chosen)) {
            panel.asked[subject]++;
            taken++;
        } else {
            failures++;
        }
    }
    mix_free(&chosen);
    panel_free(&panel);
}
