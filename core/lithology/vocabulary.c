/* Reading the vocabulary, and turning text into its terms. The longest phrase that the vocabulary has wins.
 */
#include "lithology/vocabulary.h"

#include "options/sections.h"

#include <string.h>

extern const char fm_lithology_text[];

static const char *const ROLE_NAMES[FM_ROLES] = {"and",         "minor",   "lesser", "chief", "not",
                                                 "interbedded", "general", "vague",  "head"};

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

/* How many bytes the character at `at` takes if it is no part of a word, or else 0. Outside ASCII, all are
 * letters but the no-break space and the dashes, quotation marks and spaces of UTF-8. */
static size_t punctuation_at(const char *at, const char *end)
{
    const unsigned char *bytes = (const unsigned char *)at;
    if (*bytes < 128)
        return !is_digit(*at) && !((*at | 32) >= 'a' && (*at | 32) <= 'z');
    if (end - at > 1 && bytes[0] == 0xc2 && bytes[1] == 0xa0)
        return 2;
    return end - at > 2 && bytes[0] == 0xe2 && bytes[1] == 0x80 ? 3 : 0;
}

/* Two spaces count as a comma, since some databases have replaced theirs so. */
static fm_break break_at(const char *at, const char *end)
{
    if (*at == ';' || *at == '.')
        return FM_FULL_STOP;
    return (*at && strchr(",/:()&+\n", *at)) || (*at == ' ' && at + 1 < end && at[1] == ' ') ? FM_COMMA
                                                                                             : FM_SPACE;
}

/* Takes the next word off `text`. */
static bool take_word(fm_span *text, fm_rock_term *word)
{
    const char *at = text->start, *end = at + text->length;
    *word = (fm_rock_term){.after = FM_SPACE};
    for (size_t size; at < end && (size = punctuation_at(at, end)); at += size)
        word->after = break_at(at, end) > word->after ? break_at(at, end) : word->after;
    fm_span rest = {at, (size_t)(end - at)};
    double number;
    word->word.start = at;
    if (at < end && is_digit(*at) && fm_span_take_number(&rest, &number) &&
        (rest = fm_span_trim(rest)).length && *rest.start == '%') {
        word->percent = number;
        at = rest.start + 1;
    } else {
        while (at < end && !punctuation_at(at, end))
            at++;
    }
    word->word.length = (size_t)(at - word->word.start);
    *text = (fm_span){at, (size_t)(end - at)};
    return word->word.length;
}

bool fm_is_word(fm_span given, fm_span known)
{
    if (given.length < known.length || given.length > known.length + 2 ||
        (*given.start | 32) != (*known.start | 32))
        return false;
    fm_span ending = {given.start + known.length, given.length - known.length};
    return fm_span_equal((fm_span){given.start, known.length}, known) &&
           (!ending.length || fm_span_is(ending, "s") || fm_span_is(ending, "es"));
}

/* The longest synonym that the terms start with. Of equal ones, the first that needs no plural wins. */
static const fm_entry *find_synonym(const fm_vocabulary *vocabulary, const fm_rock_term *terms, int count)
{
    const fm_entry *best = NULL;
    int best_score = 0;
    for (size_t i = 0; i < vocabulary->synonyms.count; i++) {
        const fm_entry *each = &vocabulary->synonyms.items[i];
        int same = 0;
        while (same < each->text.count && same < count && (!same || terms[same].after == FM_SPACE) &&
               fm_is_word(terms[same].word, each->text.words[same]))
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
        const fm_phrase *text = &vocabulary->rocks.items[i].text;
        if (fm_is_word(word, text->words[text->count - 1]))
            return true;
    }
    return false;
}

static void add_term(const fm_vocabulary *vocabulary, fm_rock_term word, fm_sentence *terms)
{
    for (size_t i = 0; i < vocabulary->grammar.count; i++)
        if (fm_is_word(word.word, vocabulary->grammar.items[i].text.words[0]))
            for (fm_role r = 0; r < FM_ROLES; r++)
                word.roles |= (unsigned)fm_span_is(vocabulary->grammar.items[i].meaning, ROLE_NAMES[r]) << r;
    if (terms->count < FM_MOST_TERMS)
        terms->items[terms->count++] = word;
}

/* `depth` is how often a synonym may still be replaced, since its meaning may use other synonyms. */
static void read_terms(const fm_vocabulary *vocabulary, fm_span text, fm_break after, int depth,
                       fm_sentence *terms)
{
    fm_rock_term words[FM_MOST_ROCK_WORDS];
    int count = 0;
    while (count < FM_MOST_ROCK_WORDS && take_word(&text, &words[count]))
        count++;
    words[0].after = after;
    for (int i = 0; i < count && terms->count < FM_MOST_TERMS;) {
        const fm_entry *synonym = depth ? find_synonym(vocabulary, words + i, count - i) : NULL;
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

void fm_sentence_read(const fm_vocabulary *vocabulary, fm_span text, fm_sentence *terms)
{
    terms->count = 0;
    read_terms(vocabulary, text, FM_FULL_STOP, 2, terms);
}

/* ---- Reading the vocabulary ---- */

/* The phrases of [rocks] have their synonyms replaced, so that they match whatever a description's have
 * become. */
static fm_status read_phrase(fm_vocabulary *vocabulary, const fm_entries *list, fm_span text, fm_phrase *read,
                             fm_error *error)
{
    fm_sentence all, *terms = &all;
    terms->count = 0;
    read_terms(vocabulary, text, FM_FULL_STOP, list == &vocabulary->rocks ? 2 : 0, terms);
    if (!terms->count || terms->count > FM_MOST_PHRASE_WORDS)
        return FM_FAIL(error, FM_BAD_OPTION,
                       "'%.*s' cannot be in the vocabulary: a phrase has from 1 to %d words",
                       FM_SPAN_ARGS(text), FM_MOST_PHRASE_WORDS);
    for (read->count = 0; read->count < terms->count; read->count++)
        read->words[read->count] = terms->items[read->count].word;
    return FM_OK;
}

static fm_status read_sections(fm_vocabulary *vocabulary, fm_span sections, const char *kind,
                               fm_entries *list, fm_error *error)
{
    for (fm_section section; fm_sections_next(&sections, &section);) {
        if (section.name.length || !fm_span_is(section.kind, kind))
            continue;
        for (fm_span key, phrases; fm_section_next_line(&section.lines, &key, &phrases);) {
            for (fm_span text; fm_span_split(&phrases, ',', &text);) {
                fm_entry row = {.meaning = key};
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
    if (!vocabulary)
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
    free(vocabulary);
}
