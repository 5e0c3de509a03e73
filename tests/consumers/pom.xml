<?xml version="1.0" encoding="UTF-8"?>
<!-- The pinned versions of the Java programs that the tests run. The product needs none of them. -->
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>cis2gtfs</groupId>
  <artifactId>consumers</artifactId>
  <version>1</version>
  <packaging>pom</packaging>
  <dependencies>
    <dependency>
      <groupId>org.mobilitydata.gtfs-validator</groupId>
      <artifactId>gtfs-validator-main</artifactId>
      <version>7.1.0</version>
    </dependency>
  </dependencies>
  <build>
    <defaultGoal>dependency:copy dependency:copy-dependencies</defaultGoal>
    <plugins>
      <plugin>
        <artifactId>maven-dependency-plugin</artifactId>
        <version>2.8</version>
        <configuration>
          <outputDirectory>${jars}/validator</outputDirectory>
          <!-- This jar holds all that it needs, so it is copied without its dependencies. -->
          <artifactItems>
            <artifactItem>
              <groupId>org.opentripplanner</groupId>
              <artifactId>otp-shaded</artifactId>
              <version>2.9.0</version>
              <outputDirectory>${jars}</outputDirectory>
              <destFileName>otp.jar</destFileName>
            </artifactItem>
          </artifactItems>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
