/* SVG drawings in SYMBOL_FILE. */
#include "support/layers.h"

#include <cpl_string.h>
#include <string.h>

static const double PI = 3.14159265358979323846;

static void write_svg(const char *body)
{
    FILE *file = fopen("sign.svg", "w");
    fprintf(file, "<?xml version='1.0'?><svg xmlns='http://www.w3.org/2000/svg'>%s</svg>", body);
    fclose(file);
}

/* One symbol in a circle of 20 m. */
static OGRFeatureH drawn(const char *body)
{
    write_svg(body);
    return read_pattern("points", make_polygon(NULL, rectangle(0, 0, 100, 100)),
                        "SYMBOL_FILE=sign.svg SIZE=20m GEOMETRY=shapes COUNT=1 SCALE=1000")
        .at[0];
}

START_TEST(each_kind_of_shape_has_its_area)
{
    const struct {
        const char *body;
        double area;
    } cases[] = {
        {"<rect x='5' width='3px' height='4'/>", 192},
        {"<circle cx='7' r='2'/>", 100 * PI},
        {"<ellipse rx='2' ry='1'/>", 50 * PI},
        {"<rect width='4' height='2' rx='1'/>", 25 * (4 + PI)},
        {"<polygon points='0,0 3,0 3,4'/>", 96},
        {"<path d='m1 1 3 0v4h-3z'/>", 192},
        {"<path d='M0 0A1 1 0 012 0z'/>", 50 * PI},
        {"<path d='M0 0h1A1 1 0 1 0 0 1z'/>", 75 * PI},
        {"<path d='M-1 0Q0-1 1 0'/>", 200.0 / 3},
        {"<path d='M-1 0q.5-.5 1 0t1 0'/>", 100.0 / 3},
        {"<path d='M0 0C0-.2 1-.2 1 0S2 .2 2 0'/>", 24},
        {"<path d='M0 0H6V8H0zM1 1H3V3H1z'/>", 192},
        {"<path d='M0 0H6V8H0zM1 1V3H3V1z'/>", 176},
        {"<path style='fill-rule: evenodd' d='M0 0H6V8H0zM1 1H3V3H1z'/>", 176},
        {"<polygon points='0,0 6,8 6,0 0,8'/>", 96},
        {"<g fill='param(fill) #000'><circle r='2'/><circle r='1' fill='#FFF'/></g>", 75 * PI},
        {"<g fill='none' stroke='red'><circle r='1.5'/></g>", 75 * PI},
        {"<line x2='8' stroke='#000' stroke-width='2'/>", 4 * (16 + PI)},
        {"<g transform='rotate(30 1 1) scale(3,4)'><rect width='1' height='1'/></g>", 192},
        {"<rect width='3' height='4'/><defs><circle r='9'/></defs><circle r='9' display='none'/>", 192},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        double area = OGR_G_Area(shape_of(drawn(cases[i].body)));
        ck_assert_msg(fabs(area / cases[i].area - 1) < 0.025, "%s has the area %g", cases[i].body, area);
    }
}
END_TEST

START_TEST(a_drawing_is_upright_and_named_after_its_file)
{
    OGRFeatureH peak = drawn("<path d='M0 9 4 0 8 9z'/>");
    OGREnvelope box = box_of(peak);
    OGRGeometryH middle = geometry_of("POINT(0 0)");
    OGR_G_Centroid(shape_of(peak), middle);
    ck_assert_double_eq_tol((OGR_G_GetY(middle, 0) - box.MinY) / (box.MaxY - box.MinY), 1.0 / 3, 1e-6);
    ck_assert_str_eq(text_of(peak, "symbol"), "sign");
}
END_TEST

static const char *repeated(const char *start, const char *piece, int count, const char *end)
{
    static char all[1 << 17];
    size_t length = (size_t)snprintf(all, sizeof all, "%s", start);
    for (int i = 0; i < count; i++)
        length += (size_t)snprintf(all + length, sizeof all - length, "%s", piece);
    snprintf(all + length, sizeof all - length, "%s", end);
    return text("%s", all);
}

START_TEST(a_drawing_is_among_the_files_of_its_dataset)
{
    write_svg("<circle r='2'/>");
    const char *name = text("FRACTMAP:points:%s", make_polygon(NULL, rectangle(0, 0, 100, 100)));
    char **files = GDALGetFileList(try_open(name, "SYMBOL_FILE=sign.svg"));
    ck_assert_int_ge(CSLFindString(files, "sign.svg"), 0);
    CSLDestroy(files);
}
END_TEST

START_TEST(what_cannot_be_read_is_refused_by_name)
{
    const char *const cases[][2] = {
        {"<text>A</text>", "<text>: only plain shapes"},
        {"<use href='#a'/>", "<use>: only plain shapes"},
        {"<defs><style>.a{fill:none}</style></defs>", "style sheets"},
        {"<circle r='1' clip-path='url(#a)'/>", "clip-path"},
        {"<circle r='1mm'/>", "'1mm' must have no unit"},
        {"<path d='M0 0L1'/>", "expected a number"},
        {"<path d='L0 0'/>", "starts with M"},
        {"<circle r='1' transform='twist(2)'/>", "no transform 'twist'"},
        {"<circle r='1' fill='white'/>", "nothing but white"},
        {"<circle", "no XML"},
        {repeated("<path d='M0 0", "h1", 20001, "'/>"), "more than 20000 vertices"},
        {repeated("<path d='M0 0", "l99 1-99 1", 60, repeated("m1 0", "l.4-130 .4 130", 60, "'/>")),
         "cross more than"},
        {repeated("", "<g>", 40, repeated("", "</g>", 40, "")), "more than 32 deep"},
    };
    const char *name = text("FRACTMAP:points:%s", make_polygon(NULL, rectangle(0, 0, 100, 100)));
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        write_svg(cases[i][0]);
        ck_assert_ptr_null(try_open(name, "SYMBOL_FILE=sign.svg"));
        ck_assert_msg(strstr(CPLGetLastErrorMsg(), cases[i][1]), "%s", CPLGetLastErrorMsg());
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, each_kind_of_shape_has_its_area);
    tcase_add_test(tests, a_drawing_is_among_the_files_of_its_dataset);
    tcase_add_test(tests, a_drawing_is_upright_and_named_after_its_file);
    tcase_add_test(tests, what_cannot_be_read_is_refused_by_name);
}
