package io.churnline.support;

import com.fasterxml.jackson.databind.ObjectWriter;
import com.fasterxml.jackson.databind.SerializationFeature;
import org.apache.commons.codec.digest.DigestUtils;
import org.apache.commons.io.function.Uncheck;

/** Short digests of inputs and settings: work is redone when its fingerprint changes. */
public final class Fingerprint {
  private static final int HEX_DIGITS = 20;
  private static final ObjectWriter CANONICAL =
      Json.MAPPER.writer().with(SerializationFeature.ORDER_MAP_ENTRIES_BY_KEYS);

  private Fingerprint() {}

  /** Digests the parts' JSON. The order of a map's entries does not count; a list's does. */
  public static String of(Object... parts) {
    byte[] json = Uncheck.get(() -> CANONICAL.writeValueAsBytes(parts));
    return DigestUtils.sha256Hex(json).substring(0, HEX_DIGITS);
  }
}
