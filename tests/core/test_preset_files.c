/* The limits of preset files and of lists of sources, and reading presets when memory runs out. */
#include "fractmap_options.h"
#include "support/harness.h"

#include <stdlib.h>

static fm_error cause;

static fm_status check_presets(const char *definitions)
{
    fm_options *options;
    assert_ok(fm_options_create("fill", &options, &error));
    fm_status status = fm_options_add_presets(options, definitions, &cause);
    if (status == FM_OK)
        status = fm_options_check_presets(options, &cause);
    fm_options_destroy(options);
    return status;
}

static const char *repeated(const char *piece, int times)
{
    const char *all = "";
    while (times--)
        all = text("%s%s", all, piece);
    return all;
}

START_TEST(a_preset_has_up_to_8_parts)
{
    ck_assert_int_eq(check_presets(text("[marsh own]\n%s", repeated("part = lines\n", 8))), FM_OK);
    ck_assert_int_eq(check_presets(text("[marsh own]\n%s", repeated("part = lines\n", 9))), FM_BAD_OPTION);
    assert_contains(cause.message, "the preset own: a preset has at most 8 parts");
    /* The parts of a preset that is used as a part count too. */
    ck_assert_int_eq(check_presets(text("[fill own]\n%s", repeated("part = a\npreset = mangrove\n", 5))),
                     FM_BAD_OPTION);
    assert_contains(cause.message, "at most 8 parts");
}
END_TEST

START_TEST(presets_start_from_each_other_up_to_8_deep)
{
    const char *chain = "[marsh p0]\n";
    for (int depth = 1; depth <= 9; depth++) {
        chain = text("%s[marsh p%d]\npreset = p%d\n", chain, depth, depth - 1);
        ck_assert_int_eq(check_presets(chain), depth <= 8 ? FM_OK : FM_BAD_OPTION);
    }
    assert_contains(cause.message, "more than 8 deep");
    ck_assert_int_eq(check_presets("[marsh a]\npreset = b\n[marsh b]\npreset = a\n"), FM_BAD_OPTION);
    assert_contains(cause.message, "in a circle");
}
END_TEST

START_TEST(definitions_take_up_to_256_kilobytes)
{
    const char *comment = text(";%*s", 256 * 1024 - 1, "");
    ck_assert_int_eq(check_presets(comment), FM_OK);
    ck_assert_int_eq(check_presets(text("%s ", comment)), FM_TOO_LARGE);
    assert_contains(cause.message, "larger than 262144 bytes");
}
END_TEST

START_TEST(avoid_takes_up_to_256_sources)
{
    fm_options *options;
    assert_ok(fm_options_create("marsh", &options, &error));
    assert_ok(fm_options_set(options, "AVOID", repeated("a.gpkg|subset=b = ';'|distance=1m;", 256), &error));
    ck_assert_int_eq(fm_options_set(options, "AVOID", repeated("a.shp;", 257), &cause), FM_BAD_OPTION);
    assert_contains(cause.message, "at most 256 sources");
    fm_options_destroy(options);
}
END_TEST

static void count_field(void *count, const char *field)
{
    *(int *)count += !strcmp(field, "gap");
}

static fm_status read_presets(void *count)
{
    fm_options *options, *copy = NULL;
    *(int *)count = 0;
    FM_TRY(fm_options_create("marsh", &options, NULL));
    fm_status status = fm_options_add_presets(
        options,
        "[marsh moor]\ntitle = Moor\npreset = bog\nSPACING = @gap m\n"
        "[fill carr]\npart = trees\npreset = forest\npart = water\npreset = moor\n[values]\nmoor = wet\n",
        NULL);
    status = status ? status : fm_options_check_presets(options, NULL);
    status = status ? status : fm_options_set(options, "PRESET", "moor", NULL);
    status = status ? status : fm_options_set(options, "AVOID", "a.gpkg|roads|distance=1mm;b.shp", NULL);
    status = status ? status : fm_options_copy(options, &copy, NULL);
    status = status ? status : fm_options_list_fields(copy, count_field, count, NULL);
    fm_options_destroy(copy);
    fm_options_destroy(options);
    return status;
}

START_TEST(any_allocation_may_fail)
{
    int found;
    fail_each_allocation(read_presets, &found);
    ck_assert_int_eq(found, 1);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_preset_has_up_to_8_parts);
    tcase_add_test(tests, presets_start_from_each_other_up_to_8_deep);
    tcase_add_test(tests, definitions_take_up_to_256_kilobytes);
    tcase_add_test(tests, avoid_takes_up_to_256_sources);
    tcase_add_test(tests, any_allocation_may_fail);
}
