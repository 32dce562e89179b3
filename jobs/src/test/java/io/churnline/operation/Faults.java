package io.churnline.operation;

import io.churnline.testing.Store;
import java.util.List;

/** The fault tests have a short form, and the long one that 'tests/run faults' asks for. */
final class Faults {
  static final boolean LONG = Boolean.getBoolean("churnline.faults");

  private Faults() {}

  static List<Store> stores(Store inShortForm) {
    return LONG ? List.of(Store.values()) : List.of(inShortForm);
  }
}
