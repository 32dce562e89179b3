/** The pipeline file as typed records, what it predicts, and the rules of time. */
package io.churnline.pipeline;
