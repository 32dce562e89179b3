package io.churnline.job;

import io.churnline.support.DataException;

/** A pipeline that has had a list has none for a date. The run does its other work first. */
public final class NoListException extends DataException {
  public NoListException(String message) {
    super(message);
  }
}
