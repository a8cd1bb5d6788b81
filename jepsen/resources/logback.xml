<!-- In force until Jepsen sets up a run's logging. ZooKeeper's client logs as soon as it is loaded. -->
<configuration>
  <appender name="console" class="ch.qos.logback.core.ConsoleAppender">
    <encoder><pattern>%p [%t] %c: %m%n</pattern></encoder>
  </appender>
  <logger name="org.apache.zookeeper" level="OFF"/>
  <logger name="jepsen.independent" level="WARN"/> <!-- two lines for each key -->
  <logger name="knossos" level="WARN"/>
  <root level="INFO"><appender-ref ref="console"/></root>
</configuration>
