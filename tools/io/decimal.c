#include "io/decimal.h"

#include <string.h>

static const char *skip_digits(const char *at)
{
    while (*at >= '0' && *at <= '9')
        at++;
    return at;
}

static const char *skip_sign(const char *at)
{
    return at + (*at == '-' || *at == '+');
}

static const char *skip_exponent(const char *at)
{
    if (*at != 'e' && *at != 'E')
        return at;
    const char *digits = skip_sign(at + 1), *end = skip_digits(digits);
    return end > digits ? end : at;
}

Decimal decimal_scan(const char *text)
{
    const char *whole = skip_sign(text), *mark = skip_digits(whole);
    bool has_mark = *mark == '.' || *mark == ',';
    const char *fraction = mark + has_mark, *exponent = skip_digits(fraction);
    const char *end = skip_exponent(exponent);
    return (Decimal){
        .valid = mark > whole || exponent > fraction,
        .mark = has_mark ? *mark : '\0',
        .may_be_groups = mark > whole && mark - whole <= 3 && *whole != '0' &&
                         exponent - fraction == 3 && end == exponent,
        .end = end,
    };
}

bool decimal_comma_shown(const char *lines)
{
    static const char boundaries[] = "\t\n;\" ";
    for (const char *cell = lines; *(cell += strspn(cell, boundaries));) {
        Decimal number = decimal_scan(cell);
        cell += strcspn(cell, boundaries);
        /* The last cell may be cut short. */
        if (number.valid && number.end == cell && *cell && number.mark == ',' &&
            !number.may_be_groups)
            return true;
    }
    return false;
}
