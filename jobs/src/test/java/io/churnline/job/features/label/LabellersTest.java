package io.churnline.job.features.label;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.churnline.pipeline.target.Target;
import io.churnline.testing.Targets;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class LabellersTest {
  @ParameterizedTest
  @MethodSource("io.churnline.testing.Targets#withATimeAxis")
  void everyTargetWithATimeAxisHasALabeller(Class<?> kind) {
    assertThat(Labellers.of(Targets.of(kind))).isNotNull();
  }

  @Test
  void aCustomerTableHasNone() {
    Target table = Targets.of(Target.TableChurn.class);

    assertThatThrownBy(() -> Labellers.of(table)).isInstanceOf(IllegalArgumentException.class);
  }
}
