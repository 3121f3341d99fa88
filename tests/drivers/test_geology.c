/* The geological presets have the dimensions of FGDC-STD-013-2006, as measured on its artwork. */
#include "base/array.h"
#include "support/layers.h"

/* What a line or ring looks like. One may be several of these. */
enum {
    DOT = 1,
    RING = 2,
    STRAIGHT = 4,
    LEVEL = 8,
    UPRIGHT = 16,
    SLANTED = 32,
    LINE = 64,
    BENT = 128,
    ANY = 255
};

/* How many there are, the mean of their longest dimension in mm, or how far apart such lines are in mm. */
typedef enum { PER_CM2, SIZE, APART } measure;

static const struct {
    int preset, kind;
    measure what;
    double value;
} dimensions[] = {
    {601, DOT, PER_CM2, 70},
    {601, RING, PER_CM2, 9},
    {601, RING, SIZE, 0.67},
    {602, DOT, PER_CM2, 117},
    {602, RING, PER_CM2, 18},
    {602, RING, SIZE, 0.66},
    {605, RING, PER_CM2, 8},
    {605, DOT, PER_CM2, 29},
    {606, RING, PER_CM2, 20},
    {606, DOT, PER_CM2, 50},
    {607, DOT, PER_CM2, 107},
    {608, DOT, PER_CM2, 131},
    {609, DOT, PER_CM2, 106},
    {611, DOT, PER_CM2, 100 / (0.86 * 0.69)},
    {612, DOT, PER_CM2, 52},
    {612, LEVEL, PER_CM2, 4},
    {612, LEVEL, SIZE, 5},
    {616, LEVEL, SIZE, 3.2},
    {616, LEVEL, PER_CM2, 100 / (1.06 * 6.3)},
    {616, DOT, PER_CM2, 300 / (1.06 * 6.3)},
    {619, LEVEL, SIZE, 2},
    {619, DOT, PER_CM2, 100 / (1.05 * 3.15)},
    {620, LEVEL, SIZE, 2.25},
    {620, LEVEL, PER_CM2, 100 / (1.05 * 3.15)},
    {621, RING, PER_CM2, 10},
    {621, RING, SIZE, 2.2},
    {622, SLANTED, PER_CM2, 50 / (1.05 * 3.15)},
    {623, UPRIGHT, SIZE, 0.6},
    {623, UPRIGHT, PER_CM2, 50 / (1.05 * 3.15)},
    {624, LINE, APART, 0.56},
    {626, LEVEL, SIZE, 4.6},
    {626, UPRIGHT, PER_CM2, 5},
    {626, UPRIGHT, SIZE, 0.82},
    {627, LINE, APART, 1.34},
    {627, UPRIGHT, PER_CM2, 100 / (1.34 * 4.9)},
    {632, STRAIGHT, PER_CM2, 23},
    {635, RING, SIZE, 0.67},
    {635, RING, PER_CM2, 100 / (1.34 * 4.9)},
    {636, DOT, PER_CM2, 56},
    {638, LEVEL, SIZE, 2.5},
    {638, LEVEL, PER_CM2, 50 / (1.34 * 4.9)},
    {639, RING, SIZE, 1.7},
    {640, RING, PER_CM2, 3},
    {641, SLANTED, PER_CM2, 50 / (1.34 * 4.9)},
    {642, SLANTED, SIZE, 1.34 / 0.848},
    {645, DOT, PER_CM2, 56},
    {649, LINE, APART, 1.36},
    {667, LINE, APART, 0.65},
    {668, LINE, APART, 0.87 / 2},
    {670, DOT, PER_CM2, 50 / (1.02 * 0.63)},
    {670, LEVEL, SIZE, 2.3},
    {681, DOT, PER_CM2, 35},
    {681, RING, PER_CM2, 29 + 1.7},
    {681, STRAIGHT, PER_CM2, 7},
    {684, BENT, PER_CM2, 58},
    {701, STRAIGHT, PER_CM2, 23},
    {701, STRAIGHT, SIZE, 1.25},
    {702, DOT, PER_CM2, 127},
    {705, ANY, APART, 0.7 / 0.92},
    {711, BENT, PER_CM2, 100 / (2.7 * 3)},
    {714, RING, PER_CM2, 27},
    {714, DOT, PER_CM2, 61},
    {717, BENT, APART, 2},
    {719, STRAIGHT, PER_CM2, 23},
    {719, DOT, PER_CM2, 17},
    {721, UPRIGHT, PER_CM2, 100 / (4.7 * 2.35)},
    {721, UPRIGHT, SIZE, 1},
    {722, BENT, PER_CM2, 9},
    {722, STRAIGHT, PER_CM2, 31},
    {722, STRAIGHT, SIZE, 0.7},
    {723, BENT, PER_CM2, 9},
    {723, DOT, PER_CM2, 51},
    {724, BENT, PER_CM2, 9},
    {725, DOT, PER_CM2, 50},
    {727, STRAIGHT, PER_CM2, 2 * 9},
    {727, STRAIGHT, SIZE, 1.2},
    {727, DOT, PER_CM2, 50},
    {731, BENT, PER_CM2, 100 / (2.2 * 2.2)},
    {731, BENT, SIZE, 1.1},
};

/* A square at 1:1,000, where a metre is a millimetre. Marks count if their middles are in from its rim. */
enum { SIDE = 80, RIM = 6 };

typedef struct {
    double count, size, length;
} tally;

static double longest_dimension(OGRGeometryH line)
{
    double longest = 0;
    for (int i = 0; i < OGR_G_GetPointCount(line); i++)
        for (int k = 0; k < i; k++)
            longest = fmax(longest, hypot(OGR_G_GetX(line, i) - OGR_G_GetX(line, k),
                                          OGR_G_GetY(line, i) - OGR_G_GetY(line, k)));
    return longest;
}

static int kind_of(OGRGeometryH line, double size)
{
    int last = OGR_G_GetPointCount(line) - 1;
    double across = fabs(OGR_G_GetX(line, last) - OGR_G_GetX(line, 0)),
           up = fabs(OGR_G_GetY(line, last) - OGR_G_GetY(line, 0));
    if (size < 0.2)
        return DOT;
    if (across + up < 1e-9)
        return RING;
    if (last > 1)
        return BENT;
    return size > 8 ? LINE
                    : STRAIGHT | (up < 1e-6                               ? LEVEL
                                  : across < 1e-6                         ? UPRIGHT
                                  : fabs(atan2(up, across) - 0.96) < 0.08 ? SLANTED
                                                                          : 0);
}

static void add_lines(OGRGeometryH geometry, int kind, tally *sum)
{
    for (int i = 0; i < OGR_G_GetGeometryCount(geometry); i++)
        add_lines(OGR_G_GetGeometryRef(geometry, i), kind, sum);
    if (OGR_G_GetGeometryCount(geometry))
        return;
    OGREnvelope box;
    OGR_G_GetEnvelope(geometry, &box);
    double size = longest_dimension(geometry);
    if (!(kind_of(geometry, size) & kind))
        return;
    sum->length += OGR_G_Length(geometry);
    if (fmax(fabs(box.MinX + box.MaxX - SIDE), fabs(box.MinY + box.MaxY - SIDE)) < SIDE - 2 * RIM) {
        sum->count++;
        sum->size += size;
    }
}

START_TEST(presets_have_the_dimensions_of_the_standard)
{
    const char *source = make_polygon(NULL, rectangle(0, 0, SIDE, SIDE)), *misses = "";
    features all = {0};
    for (size_t i = 0; i < FM_COUNT_OF(dimensions); i++) {
        if (!i || dimensions[i].preset != dimensions[i - 1].preset)
            all = read_pattern("fill", source, text("PRESET=fgdc%d SCALE=1000", dimensions[i].preset));
        tally sum = {0};
        for (int k = 0; k < all.count; k++)
            add_lines(shape_of(all.at[k]), dimensions[i].kind, &sum);
        double found = dimensions[i].what == PER_CM2 ? 100 * sum.count / pow(SIDE - 2 * RIM, 2)
                       : dimensions[i].what == SIZE  ? sum.size / sum.count
                                                     : SIDE * SIDE / sum.length;
        if (!(fabs(found / dimensions[i].value - 1) <= 0.15))
            misses = text("%s %d (kind %d): %.2f for %.2f;", misses, dimensions[i].preset, dimensions[i].kind,
                          found, dimensions[i].value);
    }
    ck_assert_msg(!*misses, "%s", misses);
}
END_TEST

START_TEST(all_117_draw_inside_their_polygon_and_differ)
{
    const char *csv = "WKT,rock\n", *shape = random_polygon(1, 0, 0, 16);
    write_file("guide.csv", "WKT,id\n\"LINESTRING(-20 -9,0 7,20 -9)\",1\n");
    int expected = 0;
    for (int number = 601; number <= 733; number++)
        if (number != 604 && number != 615 && (number <= 686 || number >= 701))
            csv = text("%s\"%s\",fgdc%d\n", csv, shape, number), expected++;
    features all =
        read_pattern("fill", make_layer(NULL, csv),
                     text("PRESET=@rock SCALE=1000 FOLLOW=%s", _i ? "bed GUIDES=guide.csv" : "none"));
    OGRPreparedGeometryH polygon =
        OGRCreatePreparedGeometry(kept_geometry(OGR_G_Buffer(geometry_of(shape), 1e-6, 1)));
    double signatures[118] = {0};
    for (int i = 0; i < all.count; i++) {
        expect(OGRPreparedGeometryContains(polygon, shape_of(all.at[i])), "a mark of %s leaves the polygon",
               text_of(all.at[i], "preset"));
        signatures[(int)number_of(all.at[i], "src_fid")] += 1 + box_of(all.at[i]).MaxX / 100;
    }
    OGRDestroyPreparedGeometry(polygon);
    ck_assert_int_eq(expected, 117);
    for (int i = 1; i <= expected; i++)
        for (int k = 0; k < i; k++)
            expect(signatures[i] != signatures[k], "preset number %d is blank, or the same as number %d", i,
                   k);
    ck_assert_int_eq(warning_count(), 0);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, presets_have_the_dimensions_of_the_standard);
    tcase_add_loop_test(tests, all_117_draw_inside_their_polygon_and_differ, 0, 2);
}
