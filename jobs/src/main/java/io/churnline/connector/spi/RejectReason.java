package io.churnline.connector.spi;

import org.apache.commons.lang3.StringUtils;

/** Why a record is rejected. Stamps and {@code rejects} store the text, so it must not change. */
public enum RejectReason {
  UNREADABLE("unreadable"),
  NO_ID("no customer id"),
  NO_TIME("no time"),
  BAD_TIME("bad time"),
  BAD_LABEL("bad label"),
  DUPLICATE("duplicate"),
  FILTERED("filtered out"),
  NO_START("no start"),
  BAD_PERIOD("ends before it starts"),
  CONFLICT("conflicting key"),
  FAILED_CHECK("failed check");

  public final String text;

  RejectReason(String text) {
    this.text = text;
  }

  public String with(String detail) {
    return text + ": " + detail;
  }

  /** Whether a rejection, which may be null or have a detail, is for this reason. */
  public boolean explains(String rejection) {
    return text.equals(StringUtils.substringBefore(rejection, ':'));
  }
}
