/* Finding the chief rock of a description.
 *
 * Punctuation and words such as "and" part its terms into groups. A group names a rock if some phrase of
 * [rocks] has all its words there, and the phrase with the most words gives the preset. The chief rock is the
 * one with the largest percentage, or else the first that nothing marks as minor.
 */
#include "lithology/vocabulary.h"

/* Terms with no break between them. */
typedef struct {
    int first, end;
    int noun;         /* the term that names its rock, or -1 */
    int modifiers[2]; /* the range of terms that describe that rock */
    int rank;         /* a higher one is more likely the chief rock */
    double percent;
    int sentence;
} group;

enum { RANK_MINOR, RANK_VAGUE, RANK_PLAIN, RANK_CHIEF };

typedef struct {
    fm_sentence terms;
    group groups[FM_MOST_TERMS];
    int count;
} description;

static bool has(const fm_rock_term *word, fm_role r)
{
    return word->roles >> r & 1;
}

static int exactness(const fm_rock_term *word)
{
    return has(word, FM_ROLE_GENERAL) ? 0 : has(word, FM_ROLE_VAGUE) ? 1 : 2;
}

static bool is_denied(const fm_sentence *terms, int index)
{
    return index && has(&terms->items[index - 1], FM_ROLE_NOT) && terms->items[index].after == FM_SPACE;
}

static bool is_among(const fm_sentence *terms, const int range[2], fm_span word)
{
    for (int i = range[0]; i < range[1]; i++)
        if (fm_is_word(terms->items[i].word, word) && !is_denied(terms, i))
            return true;
    return false;
}

/* Whether some words of a phrase name this rock: the last is its noun, and the others are among `range`. */
static bool names_rock(const fm_span *words, int count, const fm_sentence *terms, int noun,
                       const int range[2])
{
    bool all = count > 0 && fm_is_word(terms->items[noun].word, words[count - 1]) && !is_denied(terms, noun);
    for (int i = 0; all && i + 1 < count; i++)
        all = is_among(terms, range, words[i]);
    return all;
}

/* Where "and" stands in a phrase of the form "interbedded A and B", or 0 in any other. */
static int place_of_and(const fm_phrase *text)
{
    for (int i = 2; i + 1 < text->count && fm_span_is(text->words[0], "interbedded"); i++)
        if (fm_span_is(text->words[i], "and"))
            return i;
    return 0;
}

static const fm_entry *best_rock(const fm_vocabulary *vocabulary, const fm_sentence *terms, int noun,
                                 const int range[2])
{
    const fm_entry *best = NULL;
    for (size_t i = 0; i < vocabulary->rocks.count; i++) {
        const fm_phrase *text = &vocabulary->rocks.items[i].text;
        if ((!best || text->count > best->text.count) &&
            names_rock(text->words, text->count, terms, noun, range) && !place_of_and(text))
            best = &vocabulary->rocks.items[i];
    }
    return best;
}

/* Of several nouns in a row, the first is the rock, as in a list without commas. But each gives way to a more
 * exact one, and any gives way to a head, as limestone does in "limestone breccia". */
static void find_noun(const fm_vocabulary *vocabulary, const fm_sentence *terms, group *g)
{
    const int own[2] = {g->first, g->end};
    g->noun = -1;
    for (int i = g->first; i < g->end; i++) {
        const fm_rock_term *word = &terms->items[i];
        g->percent = word->percent > 0 ? word->percent : g->percent;
        if (best_rock(vocabulary, terms, i, own) &&
            (g->noun < 0 || has(word, FM_ROLE_HEAD) || exactness(word) > exactness(&terms->items[g->noun])))
            g->noun = i;
        if (g->noun >= 0 && has(word, FM_ROLE_LESSER))
            g->rank = RANK_MINOR;
    }
    if (g->noun >= 0 && g->rank == RANK_PLAIN && exactness(&terms->items[g->noun]) < 2)
        g->rank = RANK_VAGUE;
}

static void find_groups(const fm_vocabulary *vocabulary, description *d)
{
    int rank = RANK_PLAIN, sentences = 0;
    bool has_rock = false;
    d->count = 0;
    for (int i = 0; i < d->terms.count;) {
        const fm_rock_term *word = &d->terms.items[i];
        if (word->after == FM_FULL_STOP) {
            rank = RANK_PLAIN;
            sentences++;
        }
        rank = has(word, FM_ROLE_MINOR)                         ? RANK_MINOR
               : has(word, FM_ROLE_CHIEF) && rank != RANK_MINOR ? RANK_CHIEF
                                                                : rank;
        group *g = &d->groups[d->count++];
        *g = (group){.first = i++, .rank = rank, .sentence = sentences};
        while (i < d->terms.count && d->terms.items[i].after == FM_SPACE &&
               !(d->terms.items[i].roles &
                 (1 << FM_ROLE_AND | 1 << FM_ROLE_MINOR | 1 << FM_ROLE_CHIEF | 1 << FM_ROLE_INTERBEDDED)))
            i++;
        g->end = i;
        find_noun(vocabulary, &d->terms, g);
        /* "Mainly" tells the chief rock only at the start, or where those before it are vague. */
        g->rank = g->rank == RANK_CHIEF && has_rock && word->after != FM_FULL_STOP ? RANK_PLAIN : g->rank;
        has_rock = has_rock || (g->noun >= 0 && g->rank >= RANK_PLAIN);
    }
}

/* Groups with no rock describe the next one, as in "gray, sandy limestone". At the end of a sentence they
 * describe the last, as in "limestone, gray, sandy". */
static void attach_modifiers(description *d)
{
    group *last = NULL;
    for (int i = 0, from = 0; i < d->count; i++) {
        group *g = &d->groups[i];
        if (i && g->sentence != g[-1].sentence)
            from = g->first;
        if (g->noun >= 0) {
            g->modifiers[0] = from;
            from = g->modifiers[1] = g->end;
            last = g;
        } else if (last && g->percent > 0 && last->percent == 0) {
            last->percent = g->percent;
        }
        bool ends_sentence = i + 1 == d->count || g[1].sentence != g->sentence;
        /* What comes before a minor rock, such as "with", parts it from what describes the chief one. */
        if (last && g->noun < 0 && (ends_sentence || has(&d->terms.items[g[1].first], FM_ROLE_MINOR)) &&
            last->modifiers[1] == from)
            from = last->modifiers[1] = g->end;
    }
}

static const group *chief_of(const description *d, const group *other_than)
{
    const group *chief = NULL;
    for (const group *g = d->groups; g < d->groups + d->count; g++) {
        if (g->noun < 0 ||
            (other_than && (g->sentence != other_than->sentence ||
                            fm_is_word(d->terms.items[g->noun].word, d->terms.items[other_than->noun].word))))
            continue;
        if (!chief || g->percent > chief->percent || (g->percent == chief->percent && g->rank > chief->rank))
            chief = g;
    }
    return chief;
}

static bool is_interbedded(const description *d, const group *chief)
{
    for (const group *g = d->groups; g < d->groups + d->count; g++)
        if (g->sentence == chief->sentence && has(&d->terms.items[g->first], FM_ROLE_INTERBEDDED))
            return true;
    return false;
}

/* The best phrase "interbedded A and B" for two rocks. One that has them in their order wins a tie. */
static const fm_entry *best_interbed(const fm_vocabulary *vocabulary, const fm_sentence *terms,
                                     const group *pair[2])
{
    const fm_entry *best = NULL;
    for (int swapped = 0; swapped < 2; swapped++) {
        const group *a = pair[swapped], *b = pair[!swapped];
        for (size_t i = 0; i < vocabulary->rocks.count; i++) {
            const fm_phrase *text = &vocabulary->rocks.items[i].text;
            int middle = place_of_and(text);
            if (middle && (!best || text->count > best->text.count) &&
                names_rock(text->words + 1, middle - 1, terms, a->noun, a->modifiers) &&
                names_rock(text->words + middle + 1, text->count - middle - 1, terms, b->noun, b->modifiers))
                best = &vocabulary->rocks.items[i];
        }
    }
    return best;
}

bool fm_vocabulary_choose(const fm_vocabulary *vocabulary, fm_span text, fm_span *preset)
{
    description all, *d = &all;
    fm_sentence_read(vocabulary, text, &d->terms);
    find_groups(vocabulary, d);
    attach_modifiers(d);
    const group *pair[2] = {chief_of(d, NULL), NULL};
    if (!pair[0])
        return false;
    pair[1] = is_interbedded(d, pair[0]) ? chief_of(d, pair[0]) : NULL;
    const fm_entry *best = pair[1] ? best_interbed(vocabulary, &d->terms, pair) : NULL;
    best = best ? best : best_rock(vocabulary, &d->terms, pair[0]->noun, pair[0]->modifiers);
    *preset = best->meaning;
    return true;
}
