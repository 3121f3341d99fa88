/* The FMC parser and decoder. Each input is read as it is, then with its size and checksum put right, and
 * last as the coded chains of one feature. */
#include "fmc/reader.h"
#include "fmc/regenerate.h"

/* Decoding takes time in proportion to the links, of which a byte can hold nearly a hundred. */
enum { MOST_LINKS_TO_FRACTALIZE = 300 };

static void decode(const fm_template *links, fm_bytes chains)
{
    fm_regenerator work = {0};
    fm_box window = {0, 0, 10, 10};
    fm_regenerate(&work, links, chains, &window, FM_BARE_CHAIN, NULL);
    if (fm_regenerate(&work, links, chains, NULL, FM_BARE_CHAIN, NULL) == FM_OK &&
        work.set.links.count <= MOST_LINKS_TO_FRACTALIZE) {
        fm_regenerate(&work, links, chains, NULL, FM_AUTO_DETAIL, NULL);
        fm_regenerate(&work, links, chains, NULL, links->link / 2, NULL);
    }
    fm_regenerator_free(&work);
}

static void read_values(fm_bytes values)
{
    while (values.size && !values.failed)
        for (fm_bytes list = fm_fmc_take_value(&values).bytes; list.size && !list.failed;)
            fm_fmc_take_value(&list);
}

static void read_file(fm_bytes bytes)
{
    fm_fmc_file file;
    bool opened = fm_fmc_open(bytes, &file, NULL) == FM_OK;
    for (size_t i = 0; opened && i < file.count; i++) {
        fm_fmc_cursor cursor = file.items[i].info.first;
        for (fm_fmc_feature feature; fm_fmc_next(&cursor, &feature);) {
            read_values(feature.values);
            decode(&file.items[i].links, feature.chains);
        }
    }
    fm_fmc_close(&file);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    fm_bytes input = fm_bytes_of(data, size), rest = input;
    read_file(input);

    fm_take_bytes(&rest, FM_FMC_MAGIC_SIZE + 1);
    fm_take_varint(&rest);
    fm_buffer sealed = {0};
    if (rest.size >= 4 && fm_fmc_seal(fm_bytes_of(rest.at, rest.size - 4), &sealed, NULL) == FM_OK)
        read_file(fm_bytes_of(sealed.items, sealed.count));
    free(sealed.items);

    decode(&(fm_template){fm_fmc_usual_ground(size % 2), 1000, 1, true}, input);
    return 0;
}
