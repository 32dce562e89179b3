package io.churnline.cli.simulate;

import static io.churnline.testing.March.march;
import static org.assertj.core.api.Assertions.assertThat;

import io.churnline.support.Fingerprint;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.apache.commons.io.FileUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class SimulationTest {
  @TempDir Path folder;

  private Map<Path, String> files(String name, Simulation.Kind kind, long seed, int days)
      throws IOException {
    Path root = folder.resolve(name);
    new Simulation(kind, root, 20, march(1), seed).runThrough(march(days));
    Map<Path, String> files = new TreeMap<>();
    for (File file : FileUtils.listFiles(root.toFile(), null, true)) {
      files.put(root.relativize(file.toPath()), Fingerprint.of(Files.readAllBytes(file.toPath())));
    }
    return files;
  }

  @ParameterizedTest
  @EnumSource
  void oneSeedGivesTheSameFiles(Simulation.Kind kind) throws IOException {
    assertThat(files("a", kind, 1, 3)).isNotEmpty().isEqualTo(files("b", kind, 1, 3));
  }

  @ParameterizedTest
  @EnumSource
  void anotherSeedGivesOthers(Simulation.Kind kind) throws IOException {
    assertThat(files("a", kind, 1, 3)).isNotEqualTo(files("b", kind, 2, 3));
  }

  @Test
  void moreDaysChangeNoneOfTheEarlierOnes() throws IOException {
    assertThat(files("long", Simulation.Kind.MUSIC, 1, 5))
        .hasSize(5)
        .containsAllEntriesOf(files("short", Simulation.Kind.MUSIC, 1, 3));
  }

  @Test
  void aNewcomerReplacesEachWhoLeaves() throws IOException {
    Simulation simulation = new Simulation(Simulation.Kind.MUSIC, folder, 50, march(1), 1);
    Set<String> founders = simulation.trueRisks(7).keySet();

    simulation.runThrough(march(30));

    assertThat(simulation.trueRisks(7).keySet()).hasSize(50).isNotEqualTo(founders);
  }
}
