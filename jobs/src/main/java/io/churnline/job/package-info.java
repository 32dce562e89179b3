/** The jobs, each in a package of its own, and what they share. */
package io.churnline.job;
