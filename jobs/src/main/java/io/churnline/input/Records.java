package io.churnline.input;

import java.io.Closeable;
import java.io.IOException;

/** The records of a file of one kind. */
interface Records extends Closeable {
  /** Null at the end. */
  RawRecord next() throws IOException;
}
