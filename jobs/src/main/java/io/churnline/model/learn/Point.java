package io.churnline.model.learn;

import java.io.Serializable;

/** One encoded row to fit on. */
@SuppressWarnings("ArrayRecordComponent")
public record Point(float[] vector, double target, double weight) implements Serializable {}
