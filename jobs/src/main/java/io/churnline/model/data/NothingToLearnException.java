package io.churnline.model.data;

/** The examples cannot give a model worth using. The message says why, in plain words. */
public final class NothingToLearnException extends Exception {
  public NothingToLearnException(String reason) {
    super(reason);
  }
}
