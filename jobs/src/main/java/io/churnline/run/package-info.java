/** Puts jobs in order, and holds the commands that work on a whole lake. */
package io.churnline.run;
