(ns sop.suite.driver.avout-test
  (:require [clojure.test :refer [deftest]]
            [sop.suite.driver.avout :as avout]
            [sop.suite.driver.zookeeper-test :refer [exercise]]
            [sop.suite.live :as live]))

(deftest ^:cluster atoms
  (live/with-server :zookeeper #(exercise avout/connect)))
