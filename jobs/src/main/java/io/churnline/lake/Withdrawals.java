package io.churnline.lake;

import java.time.LocalDate;
import java.util.Set;
import java.util.stream.Collectors;

/** The dates whose lists have been taken back: a file for each. */
public final class Withdrawals {
  static final String FOLDER = "withdrawn";

  private final Folder folder;

  public Withdrawals(Lake lake) {
    this.folder = new Folder(lake, FOLDER);
  }

  public Set<LocalDate> dates() {
    return folder.names().stream().map(LocalDate::parse).collect(Collectors.toSet());
  }

  public void add(LocalDate date) {
    folder.create(date.toString(), "withdrawn\n");
  }

  public void remove(LocalDate date) {
    folder.delete(date.toString());
  }
}
