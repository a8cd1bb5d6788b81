(ns sop.suite.launch-test
  (:require [clojure.test :refer [deftest is]]
            [sop.suite.launch :as launch]))

(deftest only-an-old-jdk-is-blamed-when-jepsen-does-not-load
  (let [fails #(throw (NoClassDefFoundError. "java/util/SequencedCollection"))]
    (is (re-matches #"Jepsen needs JDK 21 .*JDK 17.*" (launch/jdk-complaint 17 fails)))
    (is (thrown? NoClassDefFoundError (launch/jdk-complaint 21 fails)))
    (is (nil? (launch/jdk-complaint 17 (constantly :loaded))))))
