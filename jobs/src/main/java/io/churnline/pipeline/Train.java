package io.churnline.pipeline;

import java.io.Serializable;
import java.util.Objects;

/**
 * When and how models are trained.
 *
 * @param every days between trainings
 * @param history how many days of as-of dates a model learns from
 */
public record Train(Integer every, Integer history) implements Serializable {
  public static final Train DEFAULT = new Train(null, null);

  public Train {
    Settings.atLeast(every, 1, "every");
    Settings.atLeast(history, 1, "history");
    every = Objects.requireNonNullElse(every, 7);
    history = Objects.requireNonNullElse(history, 364);
  }
}
