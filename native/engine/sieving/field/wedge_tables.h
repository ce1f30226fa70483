/* For up to nine dimensions: which minors of one grade feed which of the next.
 *
 * A minor of a wedge with x is the sum, over the dimensions d of its subset, of x[d] times the minor
 * of that subset without d. Each variant reads this in the form that suits its instructions.
 */
#ifndef RRX_WEDGE_TABLES_H
#define RRX_WEDGE_TABLES_H

#include <stdint.h>

enum { RRX_TABLE_DIMENSIONS = 9, RRX_WIDEST_ROW = 126, RRX_ALL_PAIRS = 4097, RRX_ALL_BLOCKS = 217 };
enum { RRX_LOW_DIMENSIONS = 5, RRX_WIDEST_BLOCK = 10, RRX_ALL_STEPS = 639 };

/* The subsets of the five low dimensions by their size, and each one's place in its list. */
static const uint8_t rrx_low_sizes[] = {1, 5, 10, 10, 5, 1};
static const uint8_t rrx_low_sets[][RRX_WIDEST_BLOCK] = {
    {0},
    {1, 2, 4, 8, 16},
    {3, 5, 6, 9, 10, 12, 17, 18, 20, 24},
    {7, 11, 13, 14, 19, 21, 22, 25, 26, 28},
    {15, 23, 27, 29, 30},
    {31},
};
static const uint8_t rrx_low_ranks[] = {0, 0, 1, 0, 2, 1, 2, 0, 3, 3, 4, 1, 5, 2, 3, 0,
                                        4, 6, 7, 4, 8, 5, 6, 1, 9, 7, 8, 2, 9, 3, 4, 0};

typedef struct {
    uint8_t out, in;
} rrx_pair;

/* One term for each of eight adjacent minors: word `in + place` of the input, times x[dimension].
   All have the same `in`, and an idle one has a dimension past the last, where x counts as 0.
   A lane is a word of a vector, so that it can serve as a permutation. */
typedef struct __attribute__((aligned(64))) {
    struct __attribute__((aligned(8))) {
        uint8_t place, dimension, in;
    } lanes[8];
} rrx_step;

/* The adjacent minors whose subsets have the same high dimensions, and `low` of the low ones.
   Without a low dimension they lie in the block at `in`; without high `dimension[i]` they are the
   block at `from[i]`, in the same order. With fewer than five dimensions, all count as high. */
typedef struct {
    uint8_t out, in, low, highs;
    uint8_t dimension[4], from[4];
} rrx_block;

typedef struct {
    const rrx_pair *pairs[RRX_TABLE_DIMENSIONS + 1]; /* dimension d has pairs[d] up to pairs[d + 1] */
    const rrx_step *steps;
    uint8_t step_counts[RRX_WIDEST_ROW / 8 + 1]; /* of each eight minors */
    const rrx_block *blocks, *blocks_end;
    int size;
} rrx_table;

/* By dimensions and grade. */
static rrx_table rrx_tables[RRX_TABLE_DIMENSIONS + 1][RRX_TABLE_DIMENSIONS + 1];

static void rrx_list_pairs(rrx_table *table, int dimensions, int grade, const int *rank) {
    static rrx_pair all_pairs[RRX_ALL_PAIRS], *pair = all_pairs;
    for (int dimension = 0; dimension < dimensions; dimension++) {
        table->pairs[dimension] = pair;
        for (int set = 0; set < 1 << dimensions; set++) {
            if (__builtin_popcount(set) != grade || !(set >> dimension & 1)) continue;
            *pair++ = (rrx_pair){rank[set], rank[set ^ 1 << dimension]};
        }
    }
    table->pairs[dimensions] = pair;
}

/* Each step begins at the first word of the input that some lane still needs. */
static void rrx_list_steps(rrx_table *table, int dimensions, int grade, const int *rank) {
    static rrx_step all_steps[RRX_ALL_STEPS], *step = all_steps;
    table->steps = step;
    for (int set = 0, vector = 0; 8 * vector < table->size; vector++) {
        int sets[8] = {0}, left[8] = {0}; /* of each lane, and the dimensions not yet served */
        for (int lane = 0; lane < 8 && set < 1 << dimensions; set++)
            if (__builtin_popcount(set) == grade) sets[lane] = left[lane] = set, lane++;
        for (;; step++, table->step_counts[vector]++) {
            int highest[8], needed[8], in = RRX_WIDEST_ROW;
            for (int lane = 0; lane < 8; lane++) {
                highest[lane] = left[lane] ? 31 - __builtin_clz(left[lane]) : 0;
                needed[lane] = left[lane] ? rank[sets[lane] ^ 1 << highest[lane]] : UINT8_MAX;
                if (needed[lane] < in) in = needed[lane];
            }
            if (in == RRX_WIDEST_ROW) break;
            for (int lane = 0; lane < 8; lane++) {
                const int served = needed[lane] < in + 16;
                step->lanes[lane].in = in;
                step->lanes[lane].place = served ? needed[lane] - in : 0;
                step->lanes[lane].dimension = served ? highest[lane] : RRX_TABLE_DIMENSIONS;
                left[lane] ^= served << highest[lane];
            }
        }
    }
}

static void rrx_list_blocks(rrx_table *table, int dimensions, int grade, const int *rank) {
    static rrx_block all_blocks[RRX_ALL_BLOCKS], *block = all_blocks;
    const int lows = dimensions < RRX_LOW_DIMENSIONS ? 0 : RRX_LOW_DIMENSIONS;
    table->blocks = block;
    for (int high = 0; high < 1 << dimensions; high += 1 << lows) {
        const int low = grade - __builtin_popcount(high);
        if (low < 0 || low > lows) continue;
        const int lowest = (1 << low) - 1;
        *block = (rrx_block){rank[high | lowest], rank[high | lowest >> 1], low, 0, {0}, {0}};
        for (int dimension = lows; dimension < dimensions; dimension++) {
            if (!(high >> dimension & 1)) continue;
            block->dimension[block->highs] = dimension;
            block->from[block->highs++] = rank[(high | lowest) ^ 1 << dimension];
        }
        table->size = block++->out + rrx_low_sizes[low];
    }
    table->blocks_end = block;
}

static void rrx_make_tables(void) {
    if (rrx_tables[0][0].size) return;
    int rank[1 << RRX_TABLE_DIMENSIONS], sizes[RRX_TABLE_DIMENSIONS + 1] = {0};
    for (int set = 0; set < 1 << RRX_TABLE_DIMENSIONS; set++)
        rank[set] = sizes[__builtin_popcount(set)]++;
    for (int dimensions = 0; dimensions <= RRX_TABLE_DIMENSIONS; dimensions++)
        for (int grade = 0; grade <= dimensions; grade++) {
            rrx_list_pairs(&rrx_tables[dimensions][grade], dimensions, grade, rank);
            rrx_list_blocks(&rrx_tables[dimensions][grade], dimensions, grade, rank);
            rrx_list_steps(&rrx_tables[dimensions][grade], dimensions, grade, rank);
        }
}

#endif
