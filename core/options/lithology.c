/* A description is read in three steps.
 *
 * 1. Its words become terms. The longest phrase of the vocabulary wins, and a synonym stands for other words.
 * 2. Punctuation and words such as "and" part the terms into groups. A group names a rock if some phrase of
 *    [rocks] has all its words there, and the phrase with the most words gives the preset.
 * 3. The chief rock is the one with the largest percentage, or else the first that nothing marks as minor.
 */
#include "options/lithology.h"

#include "options/sections.h"

#include <string.h>

extern const char fm_lithology_text[];

enum { MOST_PHRASE_WORDS = 8, MOST_TERMS = 2 * FM_MOST_ROCK_WORDS };

/* What a word does in a sentence. These are the keys of the section [grammar]. */
typedef enum { AND, MINOR, LESSER, CHIEF, NOT, INTERBEDDED, VAGUE, HEAD, ROLES } role;
static const char *const ROLE_NAMES[ROLES] = {"and", "minor",       "lesser", "chief",
                                              "not", "interbedded", "vague",  "head"};

typedef struct {
    fm_span words[MOST_PHRASE_WORDS];
    int count;
} phrase;

/* A row of the vocabulary: a phrase, and the key of its line. */
typedef struct {
    phrase text;
    fm_span meaning;
} entry;

typedef FM_ARRAY(entry) entries;

struct fm_vocabulary {
    entries rocks; /* with their synonyms replaced */
    entries synonyms, grammar;
    bool is_complete; /* all the rocks have been read */
    struct description *scratch;
};

/* What comes before a word, from the weakest break to the strongest. */
typedef enum { SPACE, COMMA, FULL_STOP } gap;

typedef struct {
    fm_span word;
    gap after;
    double percent; /* 0 unless the word is a percentage */
    unsigned roles; /* a bit for each */
} term;

typedef struct {
    term items[MOST_TERMS];
    int count;
} sentence;

/* ---- From text to terms ---- */

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

/* The bytes of letters outside ASCII count too. */
static bool is_letter(char c)
{
    return is_digit(c) || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (unsigned char)c > 127;
}

/* Takes the next word off `text`. Two spaces count as a comma, since some databases have replaced theirs so.
 */
static bool take_word(fm_span *text, term *word)
{
    const char *at = text->start, *end = at + text->length;
    *word = (term){.after = SPACE};
    for (; at < end && !is_letter(*at); at++) {
        gap here = *at && strchr(";.\n", *at) ? FULL_STOP
                   : (*at && strchr(",/:()&+", *at)) || (*at == ' ' && at + 1 < end && at[1] == ' ') ? COMMA
                                                                                                     : SPACE;
        word->after = here > word->after ? here : word->after;
    }
    fm_span rest = {at, (size_t)(end - at)};
    double number;
    word->word.start = at;
    if (at < end && is_digit(*at) && fm_span_take_number(&rest, &number) &&
        (rest = fm_span_trim(rest)).length && *rest.start == '%') {
        word->percent = number;
        at = rest.start + 1;
    } else {
        while (at < end && is_letter(*at))
            at++;
    }
    word->word.length = (size_t)(at - word->word.start);
    *text = (fm_span){at, (size_t)(end - at)};
    return word->word.length;
}

/* Whether `given` is the word `known` or its plural. */
static bool is_word(fm_span given, fm_span known)
{
    if (given.length < known.length || given.length > known.length + 2 ||
        (*given.start | 32) != (*known.start | 32))
        return false;
    fm_span ending = {given.start + known.length, given.length - known.length};
    return fm_span_equal((fm_span){given.start, known.length}, known) &&
           (!ending.length || fm_span_is(ending, "s") || fm_span_is(ending, "es"));
}

/* The longest synonym that the terms start with. Of equal ones, the first that needs no plural wins. */
static const entry *find_synonym(const fm_vocabulary *vocabulary, const term *terms, int count)
{
    const entry *best = NULL;
    int best_score = 0;
    for (size_t i = 0; i < vocabulary->synonyms.count; i++) {
        const entry *each = &vocabulary->synonyms.items[i];
        int same = 0;
        while (same < each->text.count && same < count && (!same || terms[same].after == SPACE) &&
               is_word(terms[same].word, each->text.words[same]))
            same++;
        int score = same < each->text.count
                        ? 0
                        : 2 * same + (terms[same - 1].word.length == each->text.words[same - 1].length);
        best = score > best_score ? each : best;
        best_score = score > best_score ? score : best_score;
    }
    return best;
}

static bool ends_a_rock(const fm_vocabulary *vocabulary, fm_span word)
{
    for (size_t i = 0; i < vocabulary->rocks.count; i++) {
        const phrase *text = &vocabulary->rocks.items[i].text;
        if (is_word(word, text->words[text->count - 1]))
            return true;
    }
    return false;
}

static void add_term(const fm_vocabulary *vocabulary, term word, sentence *terms)
{
    for (size_t i = 0; i < vocabulary->grammar.count; i++)
        if (is_word(word.word, vocabulary->grammar.items[i].text.words[0]))
            for (role r = 0; r < ROLES; r++)
                word.roles |= (unsigned)fm_span_is(vocabulary->grammar.items[i].meaning, ROLE_NAMES[r]) << r;
    if (terms->count < MOST_TERMS)
        terms->items[terms->count++] = word;
}

/* `depth` is how often a synonym may still be replaced, since its meaning may use other synonyms. */
static void read_terms(const fm_vocabulary *vocabulary, fm_span text, gap after, int depth, sentence *terms)
{
    term words[FM_MOST_ROCK_WORDS];
    int count = 0;
    while (count < FM_MOST_ROCK_WORDS && take_word(&text, &words[count]))
        count++;
    words[0].after = after;
    for (int i = 0; i < count && terms->count < MOST_TERMS;) {
        const entry *synonym = depth ? find_synonym(vocabulary, words + i, count - i) : NULL;
        fm_span *word = &words[i].word;
        if (synonym) {
            read_terms(vocabulary, synonym->meaning, words[i].after, depth - 1, terms);
            i += synonym->text.count;
        } else if (depth && vocabulary->is_complete && word->length > 7 &&
                   fm_span_is((fm_span){word->start, 4}, "meta") && !ends_a_rock(vocabulary, *word)) {
            /* A metabasalt is drawn as a basalt, unless the vocabulary has a word of its own for it. */
            *word = (fm_span){word->start + 4, word->length - 4};
        } else {
            add_term(vocabulary, words[i++], terms);
        }
    }
}

static void read_sentence(const fm_vocabulary *vocabulary, fm_span text, sentence *terms)
{
    terms->count = 0;
    read_terms(vocabulary, text, FULL_STOP, 2, terms);
}

/* ---- From terms to rocks ---- */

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

typedef struct description {
    sentence terms;
    group groups[MOST_TERMS];
    int count;
} description;

static bool has(const term *word, role r)
{
    return word->roles >> r & 1;
}

static bool is_denied(const sentence *terms, int index)
{
    return index && has(&terms->items[index - 1], NOT) && terms->items[index].after == SPACE;
}

static bool is_among(const sentence *terms, const int range[2], fm_span word)
{
    for (int i = range[0]; i < range[1]; i++)
        if (is_word(terms->items[i].word, word) && !is_denied(terms, i))
            return true;
    return false;
}

/* Whether some words of a phrase name this rock: the last is its noun, and the others are among `range`. */
static bool names_rock(const fm_span *words, int count, const sentence *terms, int noun, const int range[2])
{
    bool all = count > 0 && is_word(terms->items[noun].word, words[count - 1]) && !is_denied(terms, noun);
    for (int i = 0; all && i + 1 < count; i++)
        all = is_among(terms, range, words[i]);
    return all;
}

/* Where "and" stands in a phrase of the form "interbedded A and B", or 0 in any other. */
static int place_of_and(const phrase *text)
{
    for (int i = 2; i + 1 < text->count && fm_span_is(text->words[0], ROLE_NAMES[INTERBEDDED]); i++)
        if (fm_span_is(text->words[i], ROLE_NAMES[AND]))
            return i;
    return 0;
}

static const entry *best_rock(const fm_vocabulary *vocabulary, const sentence *terms, int noun,
                              const int range[2])
{
    const entry *best = NULL;
    for (size_t i = 0; i < vocabulary->rocks.count; i++) {
        const phrase *text = &vocabulary->rocks.items[i].text;
        if ((!best || text->count > best->text.count) &&
            names_rock(text->words, text->count, terms, noun, range) && !place_of_and(text))
            best = &vocabulary->rocks.items[i];
    }
    return best;
}

/* Of several nouns in a row, the first is the rock, as in a list without commas. But a vague one gives way to
 * any that is not, and any gives way to a head, as limestone does in "limestone breccia". */
static void find_noun(const fm_vocabulary *vocabulary, const sentence *terms, group *g)
{
    const int own[2] = {g->first, g->end};
    g->noun = -1;
    for (int i = g->first; i < g->end; i++) {
        const term *word = &terms->items[i];
        g->percent = word->percent > 0 ? word->percent : g->percent;
        if (best_rock(vocabulary, terms, i, own) &&
            (g->noun < 0 || has(word, HEAD) || (has(&terms->items[g->noun], VAGUE) && !has(word, VAGUE))))
            g->noun = i;
        if (g->noun >= 0 && has(word, LESSER))
            g->rank = RANK_MINOR;
    }
    if (g->noun >= 0 && g->rank == RANK_PLAIN && has(&terms->items[g->noun], VAGUE))
        g->rank = RANK_VAGUE;
}

static void find_groups(const fm_vocabulary *vocabulary, description *d)
{
    int rank = RANK_PLAIN, sentences = 0;
    bool has_rock = false;
    d->count = 0;
    for (int i = 0; i < d->terms.count;) {
        const term *word = &d->terms.items[i];
        if (word->after == FULL_STOP) {
            rank = RANK_PLAIN;
            sentences++;
        }
        rank = has(word, MINOR) ? RANK_MINOR : has(word, CHIEF) && rank != RANK_MINOR ? RANK_CHIEF : rank;
        group *g = &d->groups[d->count++];
        *g = (group){.first = i++, .rank = rank, .sentence = sentences};
        while (i < d->terms.count && d->terms.items[i].after == SPACE &&
               !(d->terms.items[i].roles & (1 << AND | 1 << MINOR | 1 << CHIEF | 1 << INTERBEDDED)))
            i++;
        g->end = i;
        find_noun(vocabulary, &d->terms, g);
        /* "Mainly" tells the chief rock only at the start, or where those before it are vague. */
        g->rank = g->rank == RANK_CHIEF && has_rock && word->after != FULL_STOP ? RANK_PLAIN : g->rank;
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
        if (last && g->noun < 0 && (ends_sentence || has(&d->terms.items[g[1].first], MINOR)) &&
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
                            is_word(d->terms.items[g->noun].word, d->terms.items[other_than->noun].word))))
            continue;
        if (!chief || g->percent > chief->percent || (g->percent == chief->percent && g->rank > chief->rank))
            chief = g;
    }
    return chief;
}

static bool is_interbedded(const description *d, const group *chief)
{
    for (const group *g = d->groups; g < d->groups + d->count; g++)
        if (g->sentence == chief->sentence && has(&d->terms.items[g->first], INTERBEDDED))
            return true;
    return false;
}

/* The best phrase "interbedded A and B" for two rocks. One that has them in their order wins a tie. */
static const entry *best_interbed(const fm_vocabulary *vocabulary, const sentence *terms,
                                  const group *pair[2])
{
    const entry *best = NULL;
    for (int swapped = 0; swapped < 2; swapped++) {
        const group *a = pair[swapped], *b = pair[!swapped];
        for (size_t i = 0; i < vocabulary->rocks.count; i++) {
            const phrase *text = &vocabulary->rocks.items[i].text;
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
    description *d = vocabulary->scratch;
    read_sentence(vocabulary, text, &d->terms);
    find_groups(vocabulary, d);
    attach_modifiers(d);
    const group *pair[2] = {chief_of(d, NULL), NULL};
    if (!pair[0])
        return false;
    pair[1] = is_interbedded(d, pair[0]) ? chief_of(d, pair[0]) : NULL;
    const entry *best = pair[1] ? best_interbed(vocabulary, &d->terms, pair) : NULL;
    best = best ? best : best_rock(vocabulary, &d->terms, pair[0]->noun, pair[0]->modifiers);
    *preset = best->meaning;
    return true;
}

/* ---- Reading the vocabulary ---- */

/* The phrases of [rocks] have their synonyms replaced, so that they match whatever a description's have
 * become. */
static fm_status read_phrase(fm_vocabulary *vocabulary, const entries *list, fm_span text, phrase *read,
                             fm_error *error)
{
    sentence *terms = &vocabulary->scratch->terms;
    terms->count = 0;
    read_terms(vocabulary, text, FULL_STOP, list == &vocabulary->rocks ? 2 : 0, terms);
    if (!terms->count || terms->count > MOST_PHRASE_WORDS)
        return FM_FAIL(error, FM_BAD_OPTION,
                       "'%.*s' cannot be in the vocabulary: a phrase has from 1 to %d words",
                       FM_SPAN_ARGS(text), MOST_PHRASE_WORDS);
    for (read->count = 0; read->count < terms->count; read->count++)
        read->words[read->count] = terms->items[read->count].word;
    return FM_OK;
}

static fm_status read_sections(fm_vocabulary *vocabulary, fm_span sections, const char *kind, entries *list,
                               fm_error *error)
{
    for (fm_section section; fm_sections_next(&sections, &section);) {
        if (section.name.length || !fm_span_is(section.kind, kind))
            continue;
        for (fm_span key, phrases; fm_section_next_line(&section.lines, &key, &phrases);) {
            for (fm_span text; fm_span_split(&phrases, ',', &text);) {
                entry row = {.meaning = key};
                FM_TRY(read_phrase(vocabulary, list, text, &row.text, error));
                FM_TRY(FM_PUSH(*list, error, row));
            }
        }
    }
    return FM_OK;
}

fm_status fm_vocabulary_create(const fm_options *options, fm_vocabulary **out, fm_error *error)
{
    fm_vocabulary *vocabulary = *out = calloc(1, sizeof *vocabulary);
    if (!vocabulary || !(vocabulary->scratch = malloc(sizeof *vocabulary->scratch)))
        return FM_FAIL_MEMORY(error);
    const fm_span own = {options->definitions.items, options->definitions.count},
                  built_in = fm_span_of(fm_lithology_text);
    FM_TRY(read_sections(vocabulary, own, "synonyms", &vocabulary->synonyms, error));
    FM_TRY(read_sections(vocabulary, built_in, "synonyms", &vocabulary->synonyms, error));
    FM_TRY(read_sections(vocabulary, own, "rocks", &vocabulary->rocks, error));
    FM_TRY(read_sections(vocabulary, built_in, "rocks", &vocabulary->rocks, error));
    vocabulary->is_complete = true;
    return read_sections(vocabulary, built_in, "grammar", &vocabulary->grammar, error);
}

void fm_vocabulary_destroy(fm_vocabulary *vocabulary)
{
    if (!vocabulary)
        return;
    free(vocabulary->rocks.items);
    free(vocabulary->synonyms.items);
    free(vocabulary->grammar.items);
    free(vocabulary->scratch);
    free(vocabulary);
}
