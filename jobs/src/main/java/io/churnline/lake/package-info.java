/** A pipeline's tables, models and reports, and the stamps that say what each was made from. */
package io.churnline.lake;
