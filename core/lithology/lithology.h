/* LITHOLOGY: from the name or description of a rock to a preset. data/lithology.ini has the vocabulary, and
 * says how it is written. The user's definitions may add sections of the same kinds, which come first. */
#ifndef FM_LITHOLOGY_LITHOLOGY_H
#define FM_LITHOLOGY_LITHOLOGY_H

#include "options/options.h"

/* Only so many words of a description are read. */
enum { FM_MOST_ROCK_WORDS = 128 };

typedef struct fm_vocabulary fm_vocabulary;

/* It borrows from the options' definitions. The caller destroys it, even after a failure. */
fm_status fm_vocabulary_create(const fm_options *options, fm_vocabulary **vocabulary, fm_error *error);
void fm_vocabulary_destroy(fm_vocabulary *vocabulary);

/* The name of the preset for the chief rock of `text`. False if it names no rock that the vocabulary has. */
bool fm_vocabulary_choose(const fm_vocabulary *vocabulary, fm_span text, fm_span *preset);

#endif
