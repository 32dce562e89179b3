/** The columns that all stages share, and how a feature is described. */
package io.churnline.pipeline.columns;
