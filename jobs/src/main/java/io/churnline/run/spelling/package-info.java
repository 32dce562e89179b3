/** Makes an edit of the pipeline file that means the same change nothing. */
package io.churnline.run.spelling;
