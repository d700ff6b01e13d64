#include "search/design.h"

#include <math.h>

#include "base/memory.h"
#include "base/random.h"
#include "model/simulator.h"
#include "search/tune.h"

enum { MAX_FAILURES = 100 };

typedef struct {
    Simulator *simulator;
    uint32_t *number; /* in its mapping, by the plan's form */
    double cycles;    /* of the latest mix */
} Candidate;

typedef struct {
    Candidate *candidates;
    size_t candidate_count;
    uint32_t *forms, form_count; /* those that all candidates have */
    double *asked;               /* by form: the chosen mixes that hold it, per mix of its share */
    Random random;
    uint32_t *list, length; /* the instructions of the mix in the making */
    Mix mix, renumbered;
} Panel;

static Panel panel_new(const Names *forms, Mapping *const *mappings, size_t count,
                       Sampling sampling)
{
    uint32_t form_count = names_count(forms);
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

static void spell(const Panel *panel, const uint32_t *number, Mix *mix)
{
    mix_clear(mix);
    for (uint32_t i = 0; i < panel->length; i++)
        mix_add(mix, number ? number[panel->list[i]] : panel->list[i], 1);
}

/* The pairs of candidates that a measurement would tell apart. A gap far beyond the noise tells
 * them apart no better, so the best mix splits the candidates into many groups. */
static double dispute(Panel *panel)
{
    double pairs = 0;
    for (Candidate *a = panel->candidates; a < panel->candidates + panel->candidate_count; a++) {
        spell(panel, a->number, &panel->renumbered);
        a->cycles = simulator_cycles(a->simulator, &panel->renumbered);
        for (const Candidate *b = panel->candidates; b < a; b++) {
            double gap = fabs(a->cycles - b->cycles) / fmax(a->cycles + b->cycles, 1e-9);
            pairs += gap / (gap + TUNE(GAP, 0.1));
        }
    }
    return pairs;
}

/* Forms that many chosen mixes hold already have little more to tell. */
static double worth(Panel *panel)
{
    double asked = 0;
    for (uint32_t i = 0; i < panel->length; i++)
        asked += panel->asked[panel->list[i]];
    return (dispute(panel) + 0.01) / (1 + TUNE(ASKED, 0.5) * asked / panel->length);
}

static uint32_t any_form(Panel *panel)
{
    return panel->forms[random_below(&panel->random, panel->form_count)];
}

/* Keeps the first instruction, and replaces the others one at a time while that helps. */
static void climb(Panel *panel, Plan *plan)
{
    double best = 0;
    for (int attempt = 0; attempt < TUNE(CLIMB, 40) && panel->length > 1; attempt++) {
        uint32_t *place = &panel->list[1 + random_below(&panel->random, panel->length - 1)];
        uint32_t old = *place;
        *place = random_unit(&panel->random) < TUNE(REPEAT, 0.25)
                     ? panel->list[random_below(&panel->random, panel->length)]
                     : any_form(panel);
        double trial = worth(panel);
        if (trial > best)
            spell(panel, NULL, &panel->mix);
        if (trial > best && plan_would_take(plan, &panel->mix))
            best = trial;
        else
            *place = old;
    }
}

void plan_add_disputed(Plan *plan, size_t count, Mapping *const *candidates, size_t candidate_count,
                       Sampling sampling)
{
    Panel panel = panel_new(plan->forms, candidates, candidate_count, sampling);
    uint32_t lengths = sampling.longest - sampling.shortest + 1;
    double share = fmax(1, (double)count * sampling.longest / fmax(1, panel.form_count));
    size_t taken = 0, failures = 0;
    for (size_t turn = 0; taken < count && failures < MAX_FAILURES * (size_t)panel.form_count;
         turn++) {
        panel.length = sampling.shortest + random_below(&panel.random, lengths);
        panel.list[0] = panel.forms[turn % panel.form_count];
        for (uint32_t i = 1; i < panel.length; i++)
            panel.list[i] = any_form(&panel);
        climb(&panel, plan);
        spell(&panel, NULL, &panel.mix);
        if (!plan_add(plan, &panel.mix)) {
            failures++;
            continue;
        }
        for (uint32_t i = 0; i < panel.length; i++)
            panel.asked[panel.list[i]] += 1 / share;
        taken++;
    }
    panel_free(&panel);
}
