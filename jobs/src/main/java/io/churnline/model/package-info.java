/** Searches, fits, calibrates and explains models. Knows no lake. */
package io.churnline.model;
