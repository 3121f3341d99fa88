#include "base/array.h"
#include "base/random.h"
#include "options/options.h"
#include "support/harness.h"

static void check_preset(void *count, const fm_preset_info *preset)
{
    fm_options *options;
    fm_pattern *pattern;
    assert_ok(fm_options_create(preset->pattern->name, &options, &error));
    assert_ok(fm_options_set(options, "PRESET", preset->name, &error));
    assert_ok(fm_options_set(options, "SCALE", "15000", &error));
    assert_ok(fm_pattern_create(options, NULL, NULL, &pattern, &error));
    expect(!fm_pattern_field(pattern, 0), "the preset %s reads a field", preset->name);
    expect(strcmp(preset->title, preset->name) != 0 && *preset->about && *preset->tags,
           "the preset %s is not described", preset->name);
    fm_pattern_destroy(pattern);
    fm_options_destroy(options);
    ++*(int *)count;
}

START_TEST(every_default_and_preset_is_valid)
{
    int count = 0;
    for (size_t index = 0; fm_pattern_info_at(index); index++) {
        fm_options *options;
        const fm_option *option;
        assert_ok(fm_options_create(fm_pattern_info_at(index)->name, &options, &error));
        for (size_t i = 0; (option = fm_options_at(options, i)); i++) {
            ck_assert_ptr_eq(fm_options_find(options, option->name), option);
            ck_assert_int_gt(strlen(option->help), 10);
        }
        if (fm_options_pattern(options)->takes_any_preset)
            assert_ok(fm_options_list_presets(options, check_preset, &count, &error));
        fm_options_destroy(options);
    }
    ck_assert_int_ge(count, 32);
}
END_TEST

START_TEST(given_options_win_over_the_preset_in_any_order)
{
    fm_options *options;
    assert_ok(fm_options_create("Points", &options, &error));
    assert_ok(fm_options_set_all(options, (const char *[]){"jitter=0.25", "preset=ORCHARD", NULL}, &error));
    ck_assert_int_eq(fm_options_set(options, "JITTER", "2", NULL), FM_BAD_OPTION);
    ck_assert_int_eq(fm_options_set(options, "PRESET", "none", NULL), FM_BAD_OPTION);
    ck_assert_double_eq(fm_options_get_number(options, "JITTER", -1), 0.25);
    ck_assert_double_eq(fm_options_get_number(options, "SPACING", -1), 2.4);
    fm_options_destroy(options);
}
END_TEST

START_TEST(bad_values_name_the_option_and_the_cause)
{
    static const char *const cases[][3] = {
        {"SPACING", "0", "SPACING=0: must be more than 0"},
        {"SPACING", "-1mm", "must be more than 0"},
        {"SPACING", "1,5mm", "decimal comma"},
        {"SPACING", "0,5 mm", "decimal comma"},
        {"SPACING", "nan mm", "expected a length"},
        {"SPACING", "1e999m", "expected a length"},
        {"SPACING", "2cm", "unknown unit 'cm'"},
        {"SPACING", "1m,2m,3m", "at most 2"},
        {"SPACING", "@gap", "write @gap mm for the map or @gap m for the ground"},
        {"SPACING", "", "expected a length"},
        {"EDGE_DISTANCE", "-1m", "must not be negative"},
        {"JITTER", "inf", "expected a number"},
        {"JITTER", "@", "name must follow"},
        {"SEED", "1.5", "whole number"},
        {"COUNT", "1,000", "thousands separator"},
        {"SCALE", "25.000", "thousands separator"},
        {"SCALE", "1:25,000", "thousands separator"},
        {"SCALE", "0", "SCALE=0"},
        {"SCALE", "@s", "cannot come from a field"},
        {"COLOR", "#000);LABEL(t:x", "expected a colour"},
        {"KEEP_ONE", "maybe", "YES or NO"},
        {"DISTRIBUTION", "poison", "did you mean poisson?"},
        {"SYMBOLS", "dot:1:2", "needs a unit"},
        {"SYMBOLS", "dot,", "name is missing"},
        {"SYMBOLS", "dot:-1", "SYMBOLS=dot:-1"},
        {"SYMBOLS", "dot:1:0,5mm", "decimal comma"},
        {"PRESET", "forrest", "did you mean forest?"},
        {"PRESET", "bog", "belongs to the pattern marsh"},
    };
    fm_options *options;
    assert_ok(fm_options_create("points", &options, &error));
    for (size_t i = 0; i < FM_COUNT_OF(cases); i++) {
        fm_error error;
        ck_assert_msg(fm_options_set(options, cases[i][0], cases[i][1], &error) == FM_BAD_OPTION,
                      "%s is accepted", cases[i][1]);
        assert_contains(error.message, cases[i][0]);
        assert_contains(error.message, cases[i][2]);
    }
    fm_options_destroy(options);
}
END_TEST

START_TEST(numbers_survive_being_written)
{
    for (uint64_t i = 0; i < 20000; i++) {
        double number = fm_signed(fm_hash(1, i)) * (double)(1 << i % 30) / (double)(1 << i % 29), back;
        fm_digits digits = fm_number_text(number);
        fm_span span = fm_span_of(digits.text);
        expect(fm_span_take_number(&span, &back) && !span.length && back == number, "%s", digits.text);
    }
    ck_assert_str_eq(fm_number_rounded(24987, 2).text, "25000");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, every_default_and_preset_is_valid);
    tcase_add_test(tests, given_options_win_over_the_preset_in_any_order);
    tcase_add_test(tests, bad_values_name_the_option_and_the_cause);
    tcase_add_test(tests, numbers_survive_being_written);
}
