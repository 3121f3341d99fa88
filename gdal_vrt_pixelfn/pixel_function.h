/* The ffc pixel function, for a VRTDerivedRasterBand. */
#ifndef FFC_PIXEL_FUNCTION_H
#define FFC_PIXEL_FUNCTION_H

#ifdef __cplusplus
extern "C" {
#endif

/* Safe to repeat. */
void ffc_register_pixel_function(void);

#ifdef __cplusplus
}
#endif
#endif
