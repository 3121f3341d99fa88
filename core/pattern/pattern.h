/* What the adapters need of a pattern beyond the public header. */
#ifndef FM_PATTERN_PATTERN_H
#define FM_PATTERN_PATTERN_H

#include "geometry/ground.h"
#include "geometry/reproject.h"

/* Says which entry of AVOID the geometries that follow come from, so that they get its distance. */
void fm_surroundings_set_entry(fm_surroundings *surroundings, size_t entry);

/* Like fm_surroundings_add, for a geometry in another CRS. `reached` tells whether any of it could be brought
 * over. With NULL for `reprojection` the geometry is in the source's CRS already. */
fm_status fm_surroundings_add_reprojected(fm_surroundings *surroundings, const void *wkb, size_t size,
                                          const fm_reprojection *reprojection, bool *reached,
                                          fm_error *error);

/* Tells the pattern the id of the features that follow. Rows that share a polygon then differ in their dots.
 */
void fm_pattern_set_id(fm_pattern *pattern, int64_t id);

/* Warns if the text of the index-th field may not mean the number that it is read as. */
void fm_pattern_check_text(fm_pattern *pattern, size_t index, const char *text);

/* Gives the host the warnings that sum up a read, such as the list of features that fell short of COUNT. */
void fm_pattern_summarize(fm_pattern *pattern);

/* What the marks of a fill will be. `multiple` says that one may have several parts. */
fm_kind fm_pattern_kind(const fm_pattern *pattern, bool *multiple);

/* The N of OGR's "ogr-sym-N" that looks most like the last mark's symbol. */
int fm_pattern_marker(const fm_pattern *pattern);

/* The last mark's symbol, for an adapter that draws it at the mark's point. It lasts as long as the pattern.
 */
const struct fm_symbol *fm_pattern_symbol(const fm_pattern *pattern);

/* How far a symbol of the feature last estimated may reach from its point, in ground metres. Infinite if
 * the polygon is drawn whole. */
double fm_pattern_reach(const fm_pattern *pattern);

/* For "outline": about how many vertices the feature's mark has. It ends the reading of any begun before. */
fm_status fm_pattern_vertices(fm_pattern *pattern, const fm_feature *feature, double *vertices,
                              fm_error *error);

/* The mark of `feature` with that id, or NULL. It ends the reading of any feature begun before. */
fm_status fm_pattern_find(fm_pattern *pattern, const fm_feature *feature, uint64_t id, const fm_mark **mark,
                          fm_error *error);

/* For "outline" only: a box that holds the feature's mark. It ends the reading of any feature begun before.
 */
fm_status fm_pattern_extent(fm_pattern *pattern, const fm_feature *feature, fm_box *box, fm_error *error);

/* The root of a geometry's area in ground metres or, if it has none and lines count, a quarter of its length.
 */
fm_status fm_feature_size(const fm_ground *ground, const void *wkb, size_t wkb_size, bool lines, double *size,
                          fm_error *error);

/* A round scale for features of these sizes. Reorders `sizes`. `population` is how many features the sample
 * stands for. */
double fm_suggest_scale(double *sizes, size_t count, double population);

#endif
