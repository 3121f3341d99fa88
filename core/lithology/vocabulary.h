/* The vocabulary as it is held, and text as a list of its terms. */
#ifndef FM_LITHOLOGY_VOCABULARY_H
#define FM_LITHOLOGY_VOCABULARY_H

#include "lithology/lithology.h"

enum { FM_MOST_PHRASE_WORDS = 8, FM_MOST_TERMS = 2 * FM_MOST_ROCK_WORDS };

/* What a word does in a sentence. These are the keys of the section [grammar]. */
typedef enum {
    FM_ROLE_AND,
    FM_ROLE_MINOR,
    FM_ROLE_LESSER,
    FM_ROLE_CHIEF,
    FM_ROLE_NOT,
    FM_ROLE_INTERBEDDED,
    FM_ROLE_GENERAL,
    FM_ROLE_VAGUE,
    FM_ROLE_HEAD,
    FM_ROLES
} fm_role;

typedef struct {
    fm_span words[FM_MOST_PHRASE_WORDS];
    int count;
} fm_phrase;

/* A row of the vocabulary: a phrase, and the key of its line. */
typedef struct {
    fm_phrase text;
    fm_span meaning;
} fm_entry;

typedef FM_ARRAY(fm_entry) fm_entries;

struct fm_vocabulary {
    fm_entries rocks; /* with their synonyms replaced */
    fm_entries synonyms, grammar;
    bool is_complete; /* all the rocks have been read */
};

/* What comes before a word, from the weakest break to the strongest. */
typedef enum { FM_SPACE, FM_COMMA, FM_FULL_STOP } fm_break;

typedef struct {
    fm_span word;
    fm_break after;
    double percent; /* 0 unless the word is a percentage */
    unsigned roles; /* a bit for each */
} fm_rock_term;

typedef struct {
    fm_rock_term items[FM_MOST_TERMS];
    int count;
} fm_sentence;

/* Whether `given` is the word `known` or its plural. */
bool fm_is_word(fm_span given, fm_span known);

/* The terms of a text, with each synonym replaced by the words that it stands for. */
void fm_sentence_read(const fm_vocabulary *vocabulary, fm_span text, fm_sentence *terms);

#endif
