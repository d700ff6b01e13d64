#include "io/quote.h"

#include <math.h>

#include "io/encoding.h"

void quote_json(Text *text, const char *string)
{
    if (!string) {
        text_add(text, "null");
        return;
    }
    bool is_utf8 = utf8_valid(string);
    text_add_char(text, '"');
    for (const unsigned char *c = (const unsigned char *)string; *c; c++) {
        /* JSON allows DEL and the controls from U+0080 on in a string, but YAML does not. */
        if (is_utf8 && c[0] == 0xc2 && c[1] < 0xa0)
            text_printf(text, "\\u%04x", *++c);
        else if (*c < ' ' || *c == 0x7f || (*c > 0x7f && !is_utf8))
            text_printf(text, "\\u%04x", *c);
        else if (*c == '"' || *c == '\\')
            text_printf(text, "\\%c", *c);
        else
            text_add_char(text, (char)*c);
    }
    text_add_char(text, '"');
}

void quote_json_number(Text *text, double value)
{
    if (isnan(value))
        text_add(text, "null");
    else
        text_printf(text, "%.10g", value);
}
