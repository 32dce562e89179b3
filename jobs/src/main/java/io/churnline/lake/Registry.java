package io.churnline.lake;

import io.churnline.lake.table.AtomicFiles;
import io.churnline.support.Fingerprint;
import io.churnline.support.Json;
import io.churnline.support.Storage;
import io.churnline.support.Words;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.commons.io.function.Uncheck;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;

/** The stored models, and a numbered, append-only record of which was live and why. */
public final class Registry {
  private static final String ENTRIES = "registry";
  private static final String MODELS = "models";

  private static final int ENTRIES_PER_DIGEST = 10;

  private final Lake lake;
  // Entries never change, and each job of a run asks for them.
  private final Map<Path, byte[]> cached = new ConcurrentHashMap<>();
  private final AtomicInteger entriesSeen = new AtomicInteger();
  private Map.Entry<String, Map<String, byte[]>> lastLoaded = Map.entry("", Map.of());

  Registry(Lake lake) {
    this.lake = lake;
  }

  public ModelHistory history() {
    Set<String> listed = Set.copyOf(new Folder(lake, ENTRIES).names());
    List<RegistryEntry> entries = new ArrayList<>();
    for (int count = listed.size(); count > 0 && entries.isEmpty(); count--) {
      if (listed.contains(digestFile(count).getName())) {
        entries.addAll(List.of(read(digestFile(count), RegistryEntry[].class)));
      }
    }
    // A listing made during an append may skip an entry; what follows the gap waits.
    while (listed.contains(entryFile(entries.size()).getName())) {
      entries.add(read(entryFile(entries.size()), RegistryEntry.class));
    }
    if (entriesSeen.getAndSet(entries.size()) != entries.size()) {
      lake.watch().sawChange();
    }
    return new ModelHistory(entries);
  }

  /** Adds an entry right after those of {@code seen}. Returns false if another job was first. */
  public boolean append(ModelHistory seen, RegistryEntry entry) {
    List<RegistryEntry> all = seen.with(entry).entries();
    boolean added =
        create(entryFile(all.size() - 1), Json.write(entry).getBytes(StandardCharsets.UTF_8));
    if (added && all.size() % ENTRIES_PER_DIGEST == 0) {
      create(digestFile(all.size()), Json.write(all).getBytes(StandardCharsets.UTF_8));
    }
    return added;
  }

  /**
   * Stores a model and returns its id. The id is made from the content, so two jobs that store one
   * model at once write the same files, and a folder is whole before any entry names it.
   */
  public String store(LocalDate asOfDate, Map<String, byte[]> files) {
    String modelId = asOfDate + "-" + Fingerprint.of(files).substring(0, 10);
    files.forEach((name, content) -> create(new Path(folder(modelId), name), content));
    return modelId;
  }

  public synchronized Map<String, byte[]> load(String modelId) {
    // Each job of a run asks for the live model.
    if (!modelId.equals(lastLoaded.getKey())) {
      lastLoaded = Map.entry(modelId, Uncheck.get(() -> fetch(modelId)));
    }
    return new TreeMap<>(lastLoaded.getValue());
  }

  private Map<String, byte[]> fetch(String modelId) throws IOException {
    Map<String, byte[]> files = new TreeMap<>();
    for (FileStatus file : Storage.list(folder(modelId), lake.configuration())) {
      try {
        files.put(file.getPath().getName(), Storage.read(file.getPath(), lake.configuration()));
      } catch (FileNotFoundException e) {
        // The draft of a job that stores the same model. Model.fromFiles names any that it lacks.
      }
    }
    if (files.isEmpty()) {
      throw new FileNotFoundException("The model's folder " + folder(modelId) + " is gone");
    }
    return files;
  }

  private Path folder(String modelId) {
    return lake.path(MODELS + "/" + modelId);
  }

  private Path entryFile(int number) {
    return lake.path(Words.format("%s/%010d.json", ENTRIES, number));
  }

  /** A copy of the first entries, so that the number of requests does not grow with history. */
  private Path digestFile(int count) {
    return lake.path(Words.format("%s/first-%010d.json", ENTRIES, count));
  }

  private <T> T read(Path file, Class<T> type) {
    byte[] json =
        cached.computeIfAbsent(
            file, key -> Uncheck.apply(Storage::read, file, lake.configuration()));
    return Uncheck.get(() -> Json.MAPPER.readValue(json, type));
  }

  private boolean create(Path file, byte[] content) {
    lake.prepareForWriting();
    return Uncheck.get(() -> AtomicFiles.create(file, content, lake.configuration()));
  }
}
