/** The command line: flags in, words and an exit code out. */
package io.churnline.cli;
