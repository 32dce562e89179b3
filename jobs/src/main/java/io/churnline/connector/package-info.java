/** Reads users' data and delivers results, with or without Spark. Knows no lake. */
package io.churnline.connector;
