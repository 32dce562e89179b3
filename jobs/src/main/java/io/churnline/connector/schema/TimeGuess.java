package io.churnline.connector.schema;

import io.churnline.pipeline.spec.FormatSpec.TimeUnit;
import java.time.Instant;
import java.time.ZoneId;

/**
 * What one time was taken to mean, where its text does not say.
 *
 * @param unit that of a number; else null
 * @param zone that of a time of day which names none; else null
 */
public record TimeGuess(String column, String text, Instant time, TimeUnit unit, ZoneId zone) {}
