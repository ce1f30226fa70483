/* For up to nine labels: which minor of one grade feeds which of the next, label by label. */
#ifndef RRX_WEDGE_TABLES_H
#define RRX_WEDGE_TABLES_H

#include <stdint.h>

enum { RRX_TABLE_LABELS = 9, RRX_WIDEST_ROW = 126, RRX_ODD_PLACE = 64, RRX_ALL_PAIRS = 4097 };

typedef struct {
    uint8_t out, in;
    uint8_t place; /* of `out`, if the even cells begin at 0 and the odd ones at RRX_ODD_PLACE */
} rrx_pair;

/* The pairs that go from eight adjacent cells to eight aligned ones, as one permutation. */
typedef struct {
    uint8_t source[8];
    uint8_t out, in, lanes;
} rrx_shuffle;

typedef struct {
    const rrx_pair *pairs[RRX_TABLE_LABELS + 1]; /* label i has pairs[i] up to pairs[i + 1] */
    const rrx_shuffle *shuffles[RRX_TABLE_LABELS + 1];
    int size;
} rrx_table;

static rrx_table rrx_tables[RRX_TABLE_LABELS + 1][RRX_TABLE_LABELS + 1]; /* [labels][grade] */

static void rrx_make_tables(void) {
    static rrx_pair all_pairs[RRX_ALL_PAIRS];
    static rrx_shuffle all_shuffles[RRX_ALL_PAIRS];
    rrx_pair *pair = all_pairs;
    rrx_shuffle *shuffle = all_shuffles;
    int rank[1 << RRX_TABLE_LABELS], sizes[RRX_TABLE_LABELS + 1] = {0};
    for (int set = 0; set < 1 << RRX_TABLE_LABELS; set++)
        rank[set] = sizes[__builtin_popcount(set)]++;
    for (int labels = 1; labels <= RRX_TABLE_LABELS; labels++)
        for (int grade = 1; grade <= labels; grade++) {
            rrx_table *table = &rrx_tables[labels][grade];
            for (int label = 0; label < labels; label++) {
                table->pairs[label] = pair;
                table->shuffles[label] = shuffle;
                rrx_shuffle *last = 0;
                for (int set = 0; set < 1 << labels; set++) {
                    if (__builtin_popcount(set) != grade || !(set >> label & 1)) continue;
                    int out = rank[set], in = rank[set ^ 1 << label];
                    *pair++ = (rrx_pair){out, in, out / 2 + out % 2 * RRX_ODD_PLACE};
                    if (!last || last->out != (out & ~7) || in - last->in > 7)
                        *(last = shuffle++) = (rrx_shuffle){{0}, out & ~7, in, 0};
                    last->source[out & 7] = in - last->in;
                    last->lanes |= 1 << (out & 7);
                    table->size = out + 1;
                }
            }
            table->pairs[labels] = pair;
            table->shuffles[labels] = shuffle;
        }
}

#endif
