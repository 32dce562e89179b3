/**
 * What needs Spark's private classes or settings, so that the rest of the code does not. A vendor's
 * build of Spark, or its next version, may change any of them.
 */
package io.churnline.support.spark;
