package io.churnline.lake;

import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.support.Storage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RegistryTest {
  @TempDir Path folder;

  private Registry registry() {
    return new Lake(folder.toString(), "p", Storage.configuration()).registry();
  }

  @Test
  void aLongHistoryIsWholeWithoutReadingItsOldEntries() throws IOException {
    List<RegistryEntry> entries =
        IntStream.range(0, 23)
            .mapToObj(
                i ->
                    new RegistryEntry(
                        RegistryEntry.Action.SKIPPED,
                        null,
                        LocalDate.ofEpochDay(i),
                        "why " + i,
                        Instant.EPOCH,
                        null))
            .toList();
    Registry writer = registry();
    entries.forEach(entry -> assertThat(writer.append(writer.history(), entry)).isTrue());
    assertThat(writer.append(new ModelHistory(entries.subList(0, 19)), entries.get(0))).isFalse();

    Files.writeString(folder.resolve("p/registry/0000000003.json"), "never read");
    assertThat(registry().history().entries()).isEqualTo(entries);

    // As after a crash between an entry and its digest.
    Files.delete(folder.resolve("p/registry/first-0000000020.json"));
    assertThat(registry().history().entries()).isEqualTo(entries);
  }

  @Test
  void aModelLoadsWhileAnotherJobStoresItAgain() {
    Registry registry = registry();
    Map<String, byte[]> files = Map.of("model.json", new byte[] {1, 2, 3});
    String modelId = registry.store(LocalDate.EPOCH, files);

    CompletableFuture<Void> rival =
        CompletableFuture.runAsync(
            () -> IntStream.range(0, 200).forEach(i -> registry.store(LocalDate.EPOCH, files)));
    do {
      assertThat(registry.load(modelId).get("model.json")).containsExactly(1, 2, 3);
    } while (!rival.isDone());
    rival.join();
  }
}
