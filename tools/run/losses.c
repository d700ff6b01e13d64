#include "run/losses.h"

#include "base/memory.h"
#include "tables/mixes.h"

enum { MOST_MIXES_NAMED = 10 };

typedef struct {
    bool cleared;        /* it stands in a mix that ran */
    bool skipped;        /* it stands in a mix that was skipped */
    const char *failure; /* of a mix in which it was the only suspect */
    size_t mixes_lost;
} Suspect;

typedef struct {
    const Tally *tally;
    Names *forms;
    Suspect *of;
    size_t capacity;
    Mix mix;
} Inquiry;

static const Mix *parse(Inquiry *inquiry, uint32_t mix)
{
    mix_parse(&inquiry->mix, names_get(inquiry->tally->mixes, mix), inquiry->forms, (Place){0});
    inquiry->of =
        grow(inquiry->of, &inquiry->capacity, names_count(inquiry->forms), sizeof(Suspect));
    return &inquiry->mix;
}

static void mark_forms(Inquiry *inquiry, const Mix *mix, const MixOutcome *outcome)
{
    for (size_t i = 0; i < mix->term_count; i++) {
        inquiry->of[mix->terms[i].form].cleared |= outcome->readings > 0;
        inquiry->of[mix->terms[i].form].skipped |= outcome->skipped;
    }
}

static void convict_lone_suspect(Inquiry *inquiry, const Mix *mix, const char *failure)
{
    Suspect *suspect = NULL;
    size_t suspects = 0;
    for (size_t i = 0; i < mix->term_count; i++) {
        if (!inquiry->of[mix->terms[i].form].cleared) {
            suspect = &inquiry->of[mix->terms[i].form];
            suspects++;
        }
    }
    if (suspects == 1 && !suspect->failure)
        suspect->failure = failure;
}

static bool charge_to_convict(Inquiry *inquiry, const Mix *mix)
{
    for (size_t i = 0; i < mix->term_count; i++) {
        Suspect *suspect = &inquiry->of[mix->terms[i].form];
        if (suspect->failure) {
            suspect->mixes_lost++;
            return true;
        }
    }
    return false;
}

static bool has_failed(const MixOutcome *outcome)
{
    return outcome->failure && !outcome->readings;
}

static size_t report_failures(Inquiry *inquiry)
{
    const Tally *tally = inquiry->tally;
    size_t failed = 0, unexplained = 0;
    for (uint32_t mix = 0; mix < names_count(tally->mixes); mix++)
        if (has_failed(&tally->of[mix]))
            convict_lone_suspect(inquiry, parse(inquiry, mix), tally->of[mix].failure);
    for (uint32_t mix = 0; mix < names_count(tally->mixes); mix++) {
        if (!has_failed(&tally->of[mix]))
            continue;
        failed++;
        if (!charge_to_convict(inquiry, parse(inquiry, mix)) && unexplained++ < MOST_MIXES_NAMED)
            warning("mix '%s' cannot run: %s", names_get(tally->mixes, mix),
                    tally->of[mix].failure);
    }
    if (unexplained > MOST_MIXES_NAMED)
        warning("%zu more mixes cannot run", unexplained - MOST_MIXES_NAMED);
    for (uint32_t form = 0; form < names_count(inquiry->forms); form++) {
        const Suspect *suspect = &inquiry->of[form];
        if (suspect->failure)
            warning("form '%s' cannot run: %s (%s left out)", names_get(inquiry->forms, form),
                    suspect->failure, counted(suspect->mixes_lost, "mix", "mixes").text);
    }
    return failed;
}

static void report_skips(const Inquiry *inquiry, const char *why)
{
    size_t mixes = 0, forms = 0;
    for (uint32_t mix = 0; mix < names_count(inquiry->tally->mixes); mix++)
        mixes += inquiry->tally->of[mix].skipped && !inquiry->tally->of[mix].readings;
    for (uint32_t form = 0; form < names_count(inquiry->forms); form++)
        forms += inquiry->of[form].skipped && !inquiry->of[form].cleared;
    if (mixes)
        note("skipped %s %s, which leaves %s unmeasured", counted(mixes, "mix", "mixes").text, why,
             counted(forms, "form", "forms").text);
}

size_t report_losses(const Tally *tally, const char *why_skipped)
{
    if (tally_count_measured(tally) == names_count(tally->mixes))
        return 0;
    Inquiry inquiry = {tally, names_new(), allocate(1, sizeof(Suspect)), 1};
    for (uint32_t mix = 0; mix < names_count(tally->mixes); mix++)
        mark_forms(&inquiry, parse(&inquiry, mix), &tally->of[mix]);
    report_skips(&inquiry, why_skipped);
    size_t failed = report_failures(&inquiry);
    names_free(inquiry.forms);
    free(inquiry.of);
    mix_free(&inquiry.mix);
    return failed;
}
