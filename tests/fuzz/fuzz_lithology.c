/* The text of LITHOLOGY. From the first line that starts with a bracket on, the input extends the vocabulary.
 */
#include "lithology/lithology.h"

#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *text = fm_span_copy((fm_span){(const char *)data, size});
    if (!text)
        return 0;
    char *definitions = strstr(text, "\n[");
    if (definitions)
        *definitions++ = '\0';
    fm_options *options = NULL;
    fm_vocabulary *vocabulary = NULL;
    fm_span preset;
    if (fm_options_create("fill", &options, NULL) == FM_OK &&
        (!definitions || fm_options_add_presets(options, definitions, NULL) == FM_OK) &&
        fm_vocabulary_create(options, &vocabulary, NULL) == FM_OK)
        fm_vocabulary_choose(vocabulary, fm_span_of(text), &preset);
    fm_vocabulary_destroy(vocabulary);
    fm_options_destroy(options);
    free(text);
    return 0;
}
