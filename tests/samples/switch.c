/* A loop around a jump table, in which one case falls into the next. */
long weigh(long);
extern long total;

long interpret(const unsigned char *code, long a)
{
    for (;;) {
        switch (*code++ & 7) {
        case 0:
            a *= a;
            /* fall through */
        case 1:
            a += 7;
            break;
        case 2:
            a ^= total;
            break;
        case 3:
            a = __builtin_bswap64(a);
            break;
        case 4:
            a = weigh(a);
            break;
        case 5:
            a = -a;
            break;
        case 6:
            a = ~a;
            break;
        case 7:
            return a;
        }
    }
}

unsigned long mix(const unsigned long *p, unsigned long *end)
{
    unsigned long h = 1;
    do {
        h = (h + *p) * 0x7f4a7c15;
    } while (++p != end);
    return h;
}
