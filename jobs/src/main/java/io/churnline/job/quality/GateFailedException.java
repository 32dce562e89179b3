package io.churnline.job.quality;

import io.churnline.support.DataException;

/** A quality gate holds back some dates. Unlike other bad data, it lets all other dates be done. */
public final class GateFailedException extends DataException {
  GateFailedException(String message) {
    super(message);
  }
}
