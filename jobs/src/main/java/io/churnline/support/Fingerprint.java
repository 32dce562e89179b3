package io.churnline.support;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.ObjectWriter;
import com.fasterxml.jackson.databind.SerializationFeature;
import java.io.UncheckedIOException;
import org.apache.commons.codec.digest.DigestUtils;

/** Short digests of inputs and settings: work is redone when its fingerprint changes. */
public final class Fingerprint {
  private static final int HEX_DIGITS = 20;
  private static final ObjectWriter CANONICAL =
      Json.MAPPER.writer().with(SerializationFeature.ORDER_MAP_ENTRIES_BY_KEYS);

  private Fingerprint() {}

  /** Digests the parts' JSON. The order of a map's entries does not count; a list's does. */
  public static String of(Object... parts) {
    try {
      return DigestUtils.sha256Hex(CANONICAL.writeValueAsBytes(parts)).substring(0, HEX_DIGITS);
    } catch (JsonProcessingException e) {
      throw new UncheckedIOException(e);
    }
  }
}
