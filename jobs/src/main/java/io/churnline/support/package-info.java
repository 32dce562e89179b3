/** Small helpers that know nothing of pipelines. */
package io.churnline.support;
