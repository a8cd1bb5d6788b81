(defproject sop "0.1.0"
  :description "A Jepsen checker that says which consistency levels a history meets"
  :source-paths ["jepsen/src"]
  :test-paths ["jepsen/test"]
  :resource-paths []
  :pom-location "target"
  :test-selectors {:default (complement :cluster), :cluster :cluster}
  ;; The jar is the checker alone. It needs only the Clojure and Jepsen that a
  ;; suite already has, so every dependency is :provided and none is passed on.
  :jar-exclusions [#"^sop/suite"]
  :profiles
  {:dev {:main ^:skip-aot sop.suite.launch
         :resource-paths ["jepsen/resources"]}
   :provided
   {:dependencies [[org.clojure/clojure "1.12.4"]
                   [jepsen "0.3.11"] ; needs JDK 21, as later ones do
                   [org.clojure/data.json "2.4.0"]
                   [avout "0.5.4" :exclusions [org.apache.zookeeper/zookeeper log4j]]
                   [zookeeper-clj "0.9.3" :exclusions [org.apache.zookeeper/zookeeper log4j]]
                   ;; The two clients below ask for older jars than Jepsen's.
                   [org.slf4j/slf4j-api "2.0.12"]
                   [org.apache.zookeeper/zookeeper "3.8.4"
                    :exclusions [ch.qos.logback/logback-classic ch.qos.logback/logback-core commons-io]]
                   [com.rabbitmq/amqp-client "5.21.0"]]}}
  ;; Leiningen's default options turn the optimising compiler off, which Knossos needs.
  :jvm-opts ^:replace ["-Djava.awt.headless=true"])
